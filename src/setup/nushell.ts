// In Nushell, a wrapper of `git` would break the pipes of every git command, so each command is declared by itself.
import type { Host } from '../core/host.ts';
import { readUserConfig } from '../git/config/user-config.ts';
import { ALIASES } from './git-aliases.ts';

/** The commands that can change the shell's directory. The output of the other commands can be piped. */
export const MOVING_COMMANDS = [
  'worktree-clone',
  'worktree-create',
  'worktree-finish',
  'worktree-llm',
  'worktree-merge',
  'worktree-move',
  'worktree-remove',
  'worktree-switch',
  'worktree-undo',
  'worktree-workspace merge',
  'worktree-workspace remove',
];

/**
 * `commands` maps each name to its description. The git aliases that exist now, or that set-up offers, are included.
 */
export async function nushellDeclarations(host: Host, commands: ReadonlyMap<string, string>): Promise<string[]> {
  const { entries } = await readUserConfig(host);
  const aliases = new Map(Object.entries(ALIASES));
  for (const { key, value } of entries) if (/^alias\.[\w-]+$/.test(key)) aliases.set(key.slice('alias.'.length), value);

  const meanings = new Map([...commands.keys(), ...MOVING_COMMANDS].map((name) => [name, name]));
  for (const [alias, text] of aliases) meanings.set(alias, text.replace(/^!\s*git\s+/, ''));
  return [...meanings].flatMap(([name, meaning]) => {
    const description = commands.get(meaning.split(' ')[0] ?? '');
    if (description === undefined) return [];
    const declaration = MOVING_COMMANDS.some((moving) => `${meaning} `.startsWith(`${moving} `))
      ? `def --env --wrapped 'git ${name}' [...words: string] { __gwl_run ${JSON.stringify(name.split(' '))} $words }`
      : `extern 'git ${name}' []`;
    return `# ${description}\n@complete __gwl_complete\n${declaration}`;
  });
}
