import { posix } from 'node:path';
import type { HookType } from '../../api/project.ts';
import { strong } from '../../core/text.ts';
import {
  type Command,
  type EnvSetting,
  emptyProject,
  HOOK_TYPES,
  hookTypeOf,
  keepCommands,
  OLDER_HOOK_NAMES,
  type Pipeline,
  type Project,
  type Resource,
  WORKTRUNK_FILE,
} from './schema.ts';
import { type TomlDocument, TomlValue } from './toml-value.ts';

/** What one project file says. `file` is its path from the top of the worktree. */
export function parseProjectFile(file: string, document: TomlDocument): Project {
  const project: Project = { ...emptyProject(), files: [file] };
  const hookReader = (name: string, type: HookType) => (value: TomlValue) => {
    const steps = readPipeline(value, type, file);
    const ordered = name === 'post-create' ? steps.flatMap(inWrittenOrder) : steps;
    project.hooks[type] = [...(project.hooks[type] ?? []), ...ordered];
  };
  const hookNames = [...HOOK_TYPES.map((type) => [type, type] as const), ...OLDER_HOOK_NAMES];
  const forge = (table: TomlValue): void =>
    table.read({
      platform: (value) => Object.assign(project.forge, { platform: value.string().trim().toLowerCase() }),
      hostname: (value) => Object.assign(project.forge, { hostname: value.string().trim() }),
    });
  const appendix = (value: TomlValue) => project.promptAppendices.push({ use: 'prompt', text: value.string(), file });
  const exclude = (list: TomlValue) => project.copyExclude.push(...list.items().map((item) => item.string()));

  TomlValue.parse(document).read({
    ...Object.fromEntries(hookNames.map(([name, type]) => [name, hookReader(name, type)])),
    aliases: (table) => {
      for (const [name, value] of commandsIn(table))
        project.aliases.set(name, readPipeline(value, `alias ${name}`, file));
    },
    resources: (table) => {
      for (const [name, value] of table.entries()) project.resources.set(name, readResource(name, value, file));
    },
    actions: (table) => {
      for (const [key, value] of table.entries()) project.actions[key] = value.string();
    },
    env: (table) => project.env.push(...readEnv(table, file)),
    plugins: (list) => project.plugins.push(...list.items().map(readPluginPath)),
    list: (table) => table.read({ url: (value) => Object.assign(project, { url: { text: value.string(), file } }) }),
    forge,
    ci: forge,
    commit: (table) => table.read({ generation: (inner) => inner.read({ 'template-append': appendix }) }),
    step: (table) => table.read({ 'copy-ignored': (inner) => inner.read({ exclude }) }),
  });
  return project;
}

/**
 * Makes each command of a table a step of its own. `post-create` is a hook name of older Worktrunk releases, which ran
 * a table's commands in order, and started each command even after a failure.
 */
function inWrittenOrder(table: Command[]): Pipeline {
  return table.map((command) => [
    command.file === WORKTRUNK_FILE && command !== table.at(-1) ? { ...command, nextRunsAnyway: true } : command,
  ]);
}

export function readPipeline(value: TomlValue, use: Command['use'], file?: string): Pipeline {
  const steps = value.items().map((step): Command[] => {
    if (step.isTable) return commandsIn(step).map(([name, command]) => ({ use, name, text: command.string(), file }));
    if (typeof step.value === 'string') return [{ use, text: step.string(), file }];
    throw step.invalid('a command, a table of commands, or an array of those');
  });
  return keepCommands(steps, ({ text }) => text.trim() !== '');
}

/**
 * The entries of a table of commands. Warns of a key that is a hook's name: in TOML, a hook that is written below a
 * table's header becomes a key of that table, and would never run as a hook.
 */
function commandsIn(table: TomlValue): [name: string, value: TomlValue][] {
  const entries = table.entries();
  // A command may itself be named `pre-commit`, after the tool of that name.
  for (const [name, value] of entries.filter(([name]) => hookTypeOf(name) && name !== 'pre-commit'))
    value.warn(`${strong(name)} is inside a table, so it is not that hook`, 'Move it above the first [table]');
  return entries;
}

function readResource(name: string, table: TomlValue, file: string): Resource {
  const resource: Resource = { name, exclusive: false };
  const text = (key: 'icon' | 'description') => (value: TomlValue) => {
    resource[key] = value.string();
  };
  const script = (key: 'acquire' | 'inquire') => (value: TomlValue) => {
    resource[key] = { use: `resource ${name}`, name: key, text: value.string(), file };
  };
  table.read({
    icon: text('icon'),
    description: text('description'),
    exclusive: (value) => Object.assign(resource, { exclusive: value.boolean() }),
    acquire: script('acquire'),
    inquire: script('inquire'),
  });
  return resource;
}

/** `path` is the name of the inner table, as in `[env."web/.env"]`. */
function readEnv(table: TomlValue, file: string, path?: string): EnvSetting[] {
  return table.entries().flatMap(([key, value]): EnvSetting[] => {
    if (value.isTable && path === undefined) return readEnv(value, file, readEnvPath(key, value));
    if (hookTypeOf(key)) throw value.invalid('moved above the first [table] to be that hook');
    if (!/^[A-Za-z_]\w*$/.test(key)) throw value.invalid('named with letters, digits and _');
    const template = ['number', 'boolean'].includes(typeof value.value) ? String(value.value) : value.string();
    const text = `${path === undefined ? '' : `${path}: `}${key}=${template}`;
    return [{ path, key, template, command: { use: 'env', name: key, text, file } }];
  });
}

const staysInWorktree = (normalized: string): boolean => !/^(\/|\.\.\/)|\n/.test(normalized);

function readEnvPath(name: string, table: TomlValue): string {
  const path = posix.normalize(name);
  const isInGitDirectory = /(^|\/)\.git\//i.test(path);
  const isEnvFile = /(^|\/)(\.env[^/]*|\.dev\.vars|[^/]*\.env)$/.test(path);
  if (staysInWorktree(path) && !isInGitDirectory && isEnvFile) return path;
  throw table.invalid('the quoted path of an environment file inside the worktree, as in [env."web/.env"]');
}

function readPluginPath(value: TomlValue): string {
  const path = posix.normalize(value.string());
  if (!staysInWorktree(path) || !/\.[cm]?js$/.test(path))
    throw value.invalid('paths of .mjs, .cjs or .js files, from the top of the worktree and inside it');
  return path;
}
