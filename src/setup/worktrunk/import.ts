// `git worktree-setup from-worktrunk`: read, compare with the git settings that the user has, ask, write.
import { dirname, join, resolve } from 'node:path';
import type { WorktrunkSetupResult } from '../../api/setup.ts';
import type { Invocation } from '../../context/context.ts';
import { SECTION } from '../../context/settings.ts';
import { bestEffort, Failure } from '../../core/failure.ts';
import { readText } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { plural, strong } from '../../core/text.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { formatConfig } from '../../git/config/format-config.ts';
import type { GitConfig } from '../../git/config/read-config.ts';
import { readUserConfig } from '../../git/config/user-config.ts';
import { expandHome, xdgDirectory } from '../../platform/paths.ts';
import { TomlValue } from '../../project/config/toml-value.ts';
import { type ImportEntry, type Setting, translate } from './translate.ts';
import { keyValuesOf, readImported, writeImport } from './write-settings.ts';

/** Settings whose values add up. */
const LIST = /^(hook\.[\w-]+|copyExclude)$/;

interface ImportPlan {
  path: string;
  /** What is to be written. */
  entries: ImportEntry[];
  /** Settings to which the user has given another value. The user's value stays. */
  taken: Setting[];
}

/** `file` is a Worktrunk config that the user has named. Unlike the default config, a named config has to exist. */
export async function planImport({ host, report }: Invocation, file?: string): Promise<ImportPlan> {
  const named = file ?? host.env.WORKTRUNK_CONFIG_PATH;
  const path = named ? resolve(host.cwd, named) : join(xdgDirectory(host, 'CONFIG'), 'worktrunk', 'config.toml');
  const text = readUserText(path);
  if (text === undefined && named) {
    const hint = 'To see where Worktrunk keeps its config, run wt config show';
    throw new Failure('invalid_file', `${strong(path)} does not exist`, { hint });
  }
  if (text === undefined) report.info(`There is no ${strong(path)}, so these are Worktrunk's defaults`);
  const entries = translate(TomlValue.parse({ name: path, text: text ?? '', report }));

  const config = await readUserConfig(host);
  const imported = readImported(host);
  const ownValues = ({ name }: Setting): string[] =>
    config
      .all(`${SECTION}.${name}`)
      .map(({ value }) => value)
      .filter((value) => !imported.some((added) => added.key === `${SECTION}.${name}` && added.value === value));
  const lacking = (entries[0]?.settings ?? []).filter((setting) => !ownValues(setting).includes(setting.value));
  const taken = lacking.filter((setting) => !LIST.test(setting.name) && ownValues(setting).length > 0);
  const forbidsConditions = includesRemoteUrls(host, config);
  const writable = entries.map((entry): ImportEntry => {
    const { project, settings, unmatched } = entry;
    if (project === undefined) return { ...entry, settings: lacking.filter((setting) => !taken.includes(setting)) };
    if (!forbidsConditions || project.startsWith('/') || settings.length === 0) return entry;
    const advice = 'git cannot choose settings by remote while one of your includeIf files defines a remote';
    return { project, settings: [], unmatched: [...unmatched, { project, key: '*', advice }] };
  });
  return { path, entries: writable, taken };
}

/**
 * Whether an included config file sets a remote's URL. If one does, a `hasconfig:remote.*.url` condition would make
 * every git command fail.
 */
function includesRemoteUrls(host: Host, config: GitConfig): boolean {
  const files = config.entries
    .filter(({ key }) => /^includeif\..*\.path$/.test(key))
    .map(({ value, origin }) => resolve(dirname(origin.replace(/^file:/, '')), expandHome(host, value)));
  return files.some((file) => /^\s*\[remote\b[^[]*\burl\s*=/im.test(bestEffort(() => readText(file)) ?? ''));
}

/** The settings as git config, with a comment above those of each project. */
export function formatPlan({ entries }: ImportPlan): string {
  return entries
    .filter(({ settings }) => settings.length > 0)
    .map((entry) => (entry.project ? `# Only in ${entry.project}\n` : '') + formatConfig(keyValuesOf(entry)))
    .join('\n');
}

export function warnOfUnimported({ report }: Invocation, { entries, taken }: ImportPlan): void {
  for (const { name } of taken) report.info(`Your own ${strong(`${SECTION}.${name}`)} stays as it is`);
  for (const { project, key, advice } of entries.flatMap(({ unmatched }) => unmatched))
    report.warn(`${strong(key)}${project ? ` of ${project}` : ''} has no match${advice ? `: ${advice}` : ''}`);
}

export async function confirmAndWrite(invocation: Invocation, plan: ImportPlan): Promise<void> {
  const { host, report, yes } = invocation;
  const count = plural(plan.entries.flatMap(({ settings }) => settings).length, 'setting');
  report.info(`These git settings match ${strong(plan.path)}:`);
  report.quote(formatPlan(plan).trimEnd() || '(none that you lack)');
  warnOfUnimported(invocation, plan);
  if (!yes && !(await report.confirm(`Write ${count} to your global git config?`))) {
    const hint = 'To write the settings without being asked, add --yes';
    throw new Failure(host.interactive ? 'not_approved' : 'no_terminal', 'Nothing was written', { hint });
  }
  await writeImport(host, plan.entries);
  report.done(`Wrote ${strong(count)}`);
  report.hint('To undo that, run git worktree-setup from-worktrunk --uninstall');
}

export function importResult({ path, entries, taken }: ImportPlan, action: 'added' | 'offered'): WorktrunkSetupResult {
  const settings = [
    ...entries.flatMap((entry) =>
      keyValuesOf(entry).map((setting) => ({ ...setting, project: entry.project, action })),
    ),
    ...keyValuesOf({ settings: taken, unmatched: [] }).map((setting) => ({ ...setting, action: 'taken' as const })),
  ];
  return { path, settings, unmatched: entries.flatMap(({ unmatched }) => unmatched) };
}
