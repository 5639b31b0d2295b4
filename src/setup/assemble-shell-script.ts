import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ShellName } from '../api/setup.ts';
import type { Host } from '../core/host.ts';
import { gitCommands } from '../git/config/user-config.ts';
import { homeDirectory } from '../platform/paths.ts';
import { nushellDeclarations } from './nushell.ts';

/** Each command that people type after `git`, with what a completion menu says of it. */
export type CommandList = ReadonlyMap<string, string>;

/** The shell integration in full, so that a starting shell need run no program. */
export async function shellCode(host: Host, shell: ShellName, commands: CommandList): Promise<string> {
  const [title, fixed] = [`# Written by git worktree-setup shell ${shell}.`, fixedCode(host, shell)];
  if (shell === 'nu') return [title, fixed, ...(await nushellDeclarations(host, commands)), ''].join('\n');

  const builtins = (await gitCommands(host)).filter((name) => /^[\w-]+$/.test(name)).join(' ');
  const names = [...commands.keys()].join(' ');
  const described = [...commands].map(([name, description]) => quote(shell, `${name}:${description}`));
  const variables =
    shell === 'fish'
      ? [
          `set -g __gwl_builtins ${builtins}`,
          `set -g __gwl_names ${names}`,
          `set -g __gwl_commands ${described.join(' \\\n  ')}`,
        ]
      : [`__gwl_builtins='${builtins}'`, `__gwl_names='${names}'`, `__gwl_commands=(\n  ${described.join('\n  ')}\n)`];
  return [title, ...variables, '', fixed].join('\n');
}

/** The part of `shellCode` that comes from the package unchanged. */
export function fixedCode({ packageRoot }: Host, shell: ShellName): string {
  const files = [...(shell === 'bash' || shell === 'zsh' ? ['common.sh'] : []), `integration.${shell}`];
  return files.map((file) => readFileSync(join(packageRoot, 'shell', file), 'utf8')).join('\n');
}

/** The line for a start-up file. It is harmless where `script` is absent, as start-up files travel between machines. */
export function sourceLine(host: Host, shell: ShellName, script: string): string {
  const home = join(homeDirectory(host), '/');
  if (shell === 'nu') {
    const path = JSON.stringify(script.startsWith(home) ? `~/${script.slice(home.length)}` : script);
    return `source (if (${path} | path expand | path exists) { ${path} } else { null })`;
  }
  const path = script.startsWith(home) ? `~/${quote(shell, script.slice(home.length))}` : quote(shell, script);
  return shell === 'fish'
    ? `if status is-interactive; and test -f ${path}; source ${path}; end`
    : `if [ -f ${path} ]; then . ${path}; fi`;
}

function quote(shell: ShellName, word: string): string {
  if (/^[\w./-]+$/.test(word)) return word;
  return `'${shell === 'fish' ? word.replace(/['\\]/g, '\\$&') : word.replaceAll("'", `'\\''`)}'`;
}
