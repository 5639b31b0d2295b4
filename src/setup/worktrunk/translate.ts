// Turns Worktrunk's user config into the git settings that mean the same.
import type { WorktrunkSetupResult } from '../../api/setup.ts';
import type { SettingName } from '../../context/settings.ts';
import { shellQuote } from '../../core/text.ts';
import { readPipeline } from '../../project/config/parse.ts';
import { hookTypeOf, type Pipeline } from '../../project/config/schema.ts';
import type { TomlValue } from '../../project/config/toml-value.ts';

export interface Setting {
  /** The key below `worktree-llm.` in git's config. */
  name: SettingName | `hook.${string}` | `alias.${string}`;
  value: string;
}

/** The top level of the config, or one entry of its `[projects]` table. */
export interface ImportEntry {
  project?: string;
  settings: Setting[];
  unmatched: WorktrunkSetupResult['unmatched'];
}

/** What Worktrunk does where its config says nothing. */
const DEFAULTS: Setting[] = [
  { name: 'path', value: '{{ repo_path }}/../{{ repo }}.{{ branch | sanitize }}' },
  { name: 'squash', value: 'true' },
  { name: 'deleteBranch', value: 'true' },
];

const SWITCHES: Record<string, { name: SettingName; isInverted?: boolean }> = {
  'merge.squash': { name: 'squash' },
  'merge.remove': { name: 'keep', isInverted: true },
  'merge.ff': { name: 'fastForward' },
  'merge.no-ff': { name: 'fastForward', isInverted: true },
  'remove.delete-branch': { name: 'deleteBranch' },
  'list.summary': { name: 'summaries' },
};

/** Worktrunk's settings that match this package's own behaviour, and so need no git setting. */
const ALREADY_SO =
  /^((merge\.(commit|rebase|verify)|switch\.cd)=true|(list\.(full|branches|remotes)|switch\.no-cd)=false|commit\.stage=all|skip-.*-prompt=.*)$/;

const ADVICE: [key: RegExp, advice: string][] = [
  [/^worktree-path$/, 'the codename filter is not supported'],
  [/^commit.generation\.(squash-)?template/, 'write your own prompt, and name its file in worktree-llm.prompt'],
  [/^merge\.verify$/, 'add --no-hooks to a merge'],
  [/^merge\.(commit|rebase)$|^commit\.stage$/, 'a merge always commits all that is left, and rebases'],
  [/^switch\.(no-)?cd$/, 'add --no-cd to a switch'],
  [/^list\.(full|branches|remotes)$/, 'give git worktree-list the option of that name'],
  [/^forge\./, 'log in to the host with gh or glab, or add [forge] to the project file'],
  [/^approved-commands$/, "approve the project's commands with git worktree-trust"],
];

/** The top level comes first, then the projects from the least specific on, which is the order in which they apply. */
export function translate(config: TomlValue): ImportEntry[] {
  const literalLength = (project: string): number => project.replaceAll('*', '').length;
  const projects = (new Map(config.entries()).get('projects')?.entries() ?? []).sort(
    ([a], [b]) => Number(b.includes('*')) - Number(a.includes('*')) || literalLength(a) - literalLength(b),
  );
  const tables = [[undefined, config] as const, ...projects].map(([project, table]) => ({
    project,
    values: new Map(valuesIn(table)),
  }));
  return tables.map(({ project, values }, index) => {
    const narrower = tables.slice(index + 1).filter((other) => covers(project ?? '*', other.project ?? ''));
    const continuedHooks = narrower.flatMap((other) =>
      [...other.values.keys()].flatMap((key) => hookTypeOf(key) ?? []),
    );
    const entry = translateEntry(project, values, continuedHooks);
    const isSet = ({ name }: Setting): boolean => entry.settings.some((setting) => setting.name === name);
    const defaults = project === undefined ? DEFAULTS.filter((setting) => !isSet(setting)) : [];
    return { ...entry, settings: [...defaults, ...entry.settings] };
  });
}

/** Each value by its dotted key. A hook or an alias is one value, whatever its form. */
function valuesIn(table: TomlValue, prefix = ''): [key: string, value: TomlValue][] {
  return table.entries().flatMap(([name, value]): [string, TomlValue][] => {
    const key = prefix + (name === 'commit-generation' ? 'commit.generation' : name);
    if (key === 'projects') return [];
    return value.isTable && !hookTypeOf(key) && prefix !== 'aliases.' ? valuesIn(value, `${key}.`) : [[key, value]];
  });
}

function covers(pattern: string, project: string): boolean {
  return new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`).test(project);
}

/** `continuedHooks` are the hooks to which a more specific `[projects]` entry adds steps. */
function translateEntry(
  project: string | undefined,
  values: Map<string, TomlValue>,
  continuedHooks: string[],
): ImportEntry {
  const entry: ImportEntry = { project, settings: [], unmatched: [] };
  for (const [key, value] of values) {
    const settings = settingsFor(key, value, values, continuedHooks);
    if (settings) entry.settings.push(...settings);
    else entry.unmatched.push({ project, key, advice: ADVICE.find(([pattern]) => pattern.test(key))?.[1] });
  }
  // Worktrunk's start hooks expect a checkout without local files. `localFiles` is set only for a project's entry,
  // because a global value would affect every other project too.
  if (project !== undefined && entry.settings.some(({ name }) => /^hook\.\w+-start\b/.test(name)))
    entry.settings.unshift({ name: 'localFiles', value: 'after-hooks' });
  return entry;
}

/** Undefined if no setting means the same as Worktrunk's key. */
function settingsFor(
  key: string,
  value: TomlValue,
  siblings: Map<string, TomlValue>,
  continuedHooks: string[],
): Setting[] | undefined {
  const strings = (list: TomlValue | undefined): string[] => list?.items().map((item) => item.string()) ?? [];
  const type = hookTypeOf(key);
  if (type) return hookSettings(type, readPipeline(value, type), continuedHooks.includes(type));
  if (key.startsWith('aliases.')) {
    const name = variableName(key.slice('aliases.'.length));
    const commands = readPipeline(value, `alias ${name}`).flat();
    return commands.map(({ text }) => ({ name: `alias.${name}`, value: text }));
  }
  if (key === 'worktree-path' && !/\|\s*codename\b/.test(value.string()))
    return [{ name: 'path', value: value.string().replace(/^(?![~/]|\{)/, '{{ repo_path }}/') }];
  if (key === 'commit.generation.command' && value.string().trim()) {
    const args = strings(siblings.get('commit.generation.args')).map(shellQuote);
    return [{ name: 'model', value: `!${[value.string().trim(), ...args].join(' ')}` }];
  }
  if (key === 'step.copy-ignored.exclude')
    return strings(value).map((pattern) => ({ name: 'copyExclude', value: pattern }));
  const known = Object.hasOwn(SWITCHES, key) ? SWITCHES[key] : undefined;
  if (known) return [{ name: known.name, value: String(value.boolean() !== !!known.isInverted) }];
  return key === 'commit.generation.args' || ALREADY_SO.test(`${key}=${value.value}`) ? [] : undefined;
}

/**
 * In git's config, only a hook's last step can run several commands together, as `hook.<type>.<name>`. All other
 * commands become values of `hook.<type>`, which run in order.
 */
function hookSettings(type: string, steps: Pipeline, isContinued: boolean): Setting[] {
  const last = steps.at(-1) ?? [];
  const names = new Set(last.flatMap(({ name }) => (name === undefined ? [] : variableName(name))));
  const together = isContinued || names.size < last.length ? [] : last;
  return steps.flat().map((command) => ({
    name: together.includes(command) ? `hook.${type}.${variableName(`${command.name}`)}` : `hook.${type}`,
    value: command.text,
  }));
}

/** The last part of a git key starts with a letter, and has only letters, digits and `-`. */
function variableName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '-')
    .replace(/^(?![a-z])/, 'x');
}
