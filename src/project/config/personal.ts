// Hooks, aliases, actions and resources from the user's git config. Their commands name no file, and need no approval.
import type { HookType } from '../../api/project.ts';
import { SECTION } from '../../context/settings.ts';
import type { ConfigEntry, GitConfig } from '../../git/config/read-config.ts';
import { type Command, OLDER_HOOK_NAMES, type Pipeline, type Project, type Resource } from './schema.ts';

/** The keys whose names the user chooses, as in `worktree-llm.alias.<name>`. */
export const PERSONAL_KEY = new RegExp(String.raw`^${SECTION}\.(hook|alias|action|resource)\.`);

/** The values of `hook.<type>` run one after another, and then those of every `hook.<type>.<name>` at the same time. */
export function personalHook(config: GitConfig, type: HookType): Pipeline {
  const older = [...OLDER_HOOK_NAMES].flatMap(([name, current]) => (current === type ? name : []));
  const keys = [...older, type].map((name) => `hook.${name}`);
  const named = namesUnder(config, `hook.${type}`).flatMap((name): Command[] => {
    const text = config.get(`${SECTION}.hook.${type}.${name}`);
    return text ? [{ use: type, name, text }] : [];
  });
  return [...stepsOf(config, keys, type), ...(named.length > 0 ? [named] : [])];
}

/**
 * A personal alias runs before the project's of the same name. Personal actions and resources replace the project's.
 */
export function withPersonalSettings(project: Project, config: GitConfig): Project {
  const [aliases, actions, resources] = [new Map(project.aliases), { ...project.actions }, new Map(project.resources)];
  for (const name of namesUnder(config, 'alias')) {
    const steps = stepsOf(config, [`alias.${name}`], `alias ${name}`);
    if (steps.length > 0) aliases.set(name, [...steps, ...(aliases.get(name) ?? [])]);
  }
  for (const key of namesUnder(config, 'action')) actions[key] = config.get(`${SECTION}.action.${key}`) ?? '';
  for (const name of namesUnder(config, 'resource').flatMap((key) => /^(.+)\.\w+$/.exec(key)?.[1] ?? []))
    resources.set(name, readResource(config, name));
  const copyExclude = [...project.copyExclude, ...valuesOf(config, 'copyExclude')];
  return { ...project, aliases, actions, resources, copyExclude };
}

function readResource(config: GitConfig, name: string): Resource {
  const key = (field: string): string => `${SECTION}.resource.${name}.${field}`;
  const script = (field: string): Command | undefined => {
    const text = config.get(key(field));
    return text ? { use: `resource ${name}`, name: field, text } : undefined;
  };
  return {
    name,
    icon: config.get(key('icon')),
    description: config.get(key('description')),
    exclusive: config.isTrue(key('exclusive')),
    acquire: script('acquire'),
    inquire: script('inquire'),
  };
}

function stepsOf(config: GitConfig, keys: readonly string[], use: Command['use']): Pipeline {
  const texts = keys.flatMap((key) => valuesOf(config, key));
  // As with git's own lists, an empty value drops those before it.
  return texts.slice(texts.lastIndexOf('') + 1).map((text) => [{ use, text }]);
}

/** Git reads a file once for each `includeIf` condition that holds, but the file's commands must run only once. */
function valuesOf(config: GitConfig, name: string): string[] {
  const includes = config.entries.filter(({ key }) => /^includeif\..*\.path$/.test(key));
  const mayRepeat = (origin: string): boolean => includes.filter(({ value }) => origin === `file:${value}`).length > 1;
  const isFirst = ({ origin, value }: ConfigEntry, index: number, all: ConfigEntry[]): boolean =>
    !mayRepeat(origin) || all.findIndex((other) => other.origin === origin && other.value === value) === index;
  return config
    .all(`${SECTION}.${name}`)
    .filter(isFirst)
    .map(({ value }) => value);
}

function namesUnder(config: GitConfig, group: string): string[] {
  const prefix = `${SECTION}.${group}.`;
  return [...new Set(config.entries.flatMap(({ key }) => (key.startsWith(prefix) ? key.slice(prefix.length) : [])))];
}
