import type { HookType } from '../../api/project.ts';

export const WORKTRUNK_FILE = '.config/wt.toml';

export const HOOK_TYPES: readonly HookType[] = [
  'pre-switch',
  'pre-start',
  'post-start',
  'post-switch',
  'pre-commit',
  'post-commit',
  'pre-merge',
  'post-merge',
  'pre-remove',
  'post-remove',
];

export const OLDER_HOOK_NAMES: ReadonlyMap<string, HookType> = new Map([
  ['pre-create', 'pre-start'],
  ['post-create', 'post-start'],
]);

export function hookTypeOf(name: string): HookType | undefined {
  return OLDER_HOOK_NAMES.get(name) ?? HOOK_TYPES.find((type) => type === name);
}

/** Splits `<hook>:<command>`, as users name one command of a hook. */
export function splitHookName(name: string): [hook: string, command?: string] {
  const [hook = '', command] = name.split(/:(.*)/s);
  return [hook, command];
}

/** Text that runs, or that steers a model or a program. An approval covers a `use` and a `text` together. */
export interface Command {
  use: HookType | `alias ${string}` | `resource ${string}` | 'plugin' | 'taskfile' | 'prompt' | 'env';
  name?: string;
  /** A template; for a plugin or a Taskfile, the file's contents. */
  text: string;
  /** The project file that defines the command. A personal command has no file, and needs no approval. */
  file?: string;
  /** The next step comes from the same table, and runs even if this command fails. */
  nextRunsAnyway?: boolean;
}

/** Steps in order. The commands of one step run at the same time. */
export type Pipeline = Command[][];

/** The pipeline with only the wanted commands, and no empty step. */
export function keepCommands(steps: Pipeline, isWanted: (command: Command) => boolean): Pipeline {
  return steps.map((step) => step.filter(isWanted)).filter((step) => step.length > 0);
}

export interface Resource {
  name: string;
  icon?: string;
  description?: string;
  exclusive: boolean;
  acquire?: Command;
  inquire?: Command;
}

/** One key of the `[env]` table. */
export interface EnvSetting {
  /** The file in which to set the key. If absent, the development files at the top of the worktree. */
  path?: string;
  key: string;
  template: string;
  /** The key, the value and the path as one command, which is what the user approves. */
  command: Command;
}

/** What the project files say together. */
export interface Project {
  /** The files that exist, from the top of the worktree. */
  files: string[];
  hooks: Partial<Record<HookType, Pipeline>>;
  aliases: Map<string, Pipeline>;
  plugins: string[];
  resources: Map<string, Resource>;
  /** The dashboard's keys, each with the name of an alias. */
  actions: Record<string, string>;
  /** The template of the dev server's address. */
  url?: { text: string; file: string };
  /** `platform` is in lower case, and may name a forge that is not supported. */
  forge: { platform?: string; hostname?: string };
  promptAppendices: Command[];
  copyExclude: string[];
  env: EnvSetting[];
}

export function emptyProject(): Project {
  const lists = { files: [], plugins: [], promptAppendices: [], copyExclude: [], env: [] };
  return { ...lists, hooks: {}, aliases: new Map(), resources: new Map(), actions: {}, forge: {} };
}

/** Whether the command's `text` is the contents of a whole file, as for a plugin or a Taskfile. */
export function isWholeFile({ use }: { use: string }): boolean {
  return use === 'plugin' || use === 'taskfile';
}

export function labelOf({ use, name, file }: { use: string; name?: string; file?: string }): string {
  if (use === 'plugin') return `plugin ${file}`;
  if (use === 'taskfile') return 'task setup-worktree';
  return name ? `${use}:${name}` : use;
}

/** A command in one line; empty for a whole file, which its label describes. */
export function summaryOf(command: { use: string; text: string }): string {
  return isWholeFile(command) ? '' : command.text.trim().replace(/\n.*/s, ' …');
}
