import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ShellName } from '../api/setup.ts';
import { type Host, homeDirectory } from '../core/host.ts';
import { gitCommands } from '../git/config/user-config.ts';

/** Each command that people type after `git`, with what a completion menu says of it. */
export type CommandList = ReadonlyMap<string, string>;

/** All that a shell needs, so that it starts no program as it starts. */
export async function shellCode(host: Host, shell: ShellName, commands: CommandList): Promise<string> {
  const builtins = (await gitCommands(host)).filter((name) => /^[\w-]+$/.test(name)).join(' ');
  const described = [...commands].map(([name, description]) => quote(shell, `${name}:${description}`));
  const variables =
    shell === 'fish'
      ? [`set -g __gwl_builtins ${builtins}`, `set -g __gwl_commands ${described.join(' \\\n  ')}`]
      : [`__gwl_builtins='${builtins}'`, `__gwl_commands=(\n  ${described.join('\n  ')}\n)`];
  return [`# Written by git worktree-setup shell ${shell}.`, ...variables, '', fixedCode(host, shell)].join('\n');
}

/** The part of `shellCode` that comes from the package, and ends it. */
export function fixedCode({ packageRoot }: Host, shell: ShellName): string {
  const files = [...(shell === 'fish' ? [] : ['common.sh']), `integration.${shell}`];
  return files.map((file) => readFileSync(join(packageRoot, 'shell', file), 'utf8')).join('\n');
}

/** The line for a start-up file. It is harmless where `script` is absent, as start-up files travel between machines. */
export function sourceLine(host: Host, shell: ShellName, script: string): string {
  const home = join(homeDirectory(host), '/');
  const path = script.startsWith(home) ? `~/${quote(shell, script.slice(home.length))}` : quote(shell, script);
  return shell === 'fish'
    ? `if status is-interactive; and test -f ${path}; source ${path}; end`
    : `if [ -f ${path} ]; then . ${path}; fi`;
}

function quote(shell: ShellName, word: string): string {
  if (/^[\w./-]+$/.test(word)) return word;
  return `'${shell === 'fish' ? word.replace(/['\\]/g, '\\$&') : word.replaceAll("'", `'\\''`)}'`;
}
