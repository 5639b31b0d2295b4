import { chooseAgent, noAgent } from '../agents/choose.ts';
import type { Check, DoctorResult } from '../api/worktree.ts';
import { type Context, type Invocation, openContext } from '../context/context.ts';
import { SECTION, SETTINGS, type SettingName, Settings } from '../context/settings.ts';
import { tolerate } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import { nearNames } from '../core/misspellings.ts';
import { plural, renderStrong } from '../core/text.ts';
import type { GitConfig } from '../git/config/read-config.ts';
import { readUserConfig } from '../git/config/user-config.ts';
import { gitVersion, requireGitVersion } from '../git/version.ts';
import { describeModel } from '../models/choose.ts';
import { describeProject } from '../project/approval/list-commands.ts';
import { PERSONAL_KEY } from '../project/config/personal.ts';
import { maskSecrets } from '../secrets/mask.ts';
import { LEFTOVER_SEARCHES } from '../worktree/repair.ts';
import { shellIntegrationState } from './shell.ts';

type Diagnosis = Omit<Check, 'name'>;

const OLDEST_NODE = '20.19';

/** Outside a repository, only the installation and the settings are checked. */
export async function runDoctor(
  invocation: Invocation,
  { fix, shellLoaded }: { fix: boolean; shellLoaded: boolean },
): Promise<DoctorResult> {
  const { host } = invocation;
  const checks: Check[] = [];
  const check = async (
    name: string,
    look: () => Diagnosis | Diagnosis[] | Promise<Diagnosis | Diagnosis[]>,
  ): Promise<void> => {
    const findings = await orProblem(look);
    for (const { message, hint, status } of [findings].flat()) {
      checks.push({ name, status, message: renderStrong(message), hint: hint && renderStrong(hint) });
    }
  };
  await check('git', () => checkGit(host));
  await check('node', checkNode);
  await check('shell', () => checkShell(host, shellLoaded));

  const context = await openContext(invocation).catch((error) => void tolerate(error));
  const config = context?.repo.config ?? (await readUserConfig(host));
  await check('settings', () => checkSettings(config));
  if (context) {
    await check('model', () => checkModel(context));
    await check('agent', () => checkAgent(context));
    await check('project', () => checkProject(context));
    await check('leftovers', () => checkLeftovers(context, fix));
  } else {
    await check('repository', () => ({
      status: 'note',
      message: 'None here',
      hint: 'Run this in one to check the model, the agent and leftovers',
    }));
  }
  return { checks, settings: settingsOf(config) };
}

const ok = (message: string): Diagnosis => ({ status: 'ok', message });

function problemOf(error: unknown): Diagnosis {
  const { message, hint } = tolerate(error);
  return { status: 'problem', message, hint };
}

async function orProblem<T>(look: () => T | Promise<T>): Promise<T | Diagnosis> {
  try {
    return await look();
  } catch (error) {
    return problemOf(error);
  }
}

async function checkGit(host: Host): Promise<Diagnosis> {
  await requireGitVersion(host);
  return ok(await gitVersion(host));
}

function checkNode(): Diagnosis {
  const version = process.versions.node;
  if (version.localeCompare(OLDEST_NODE, 'en', { numeric: true }) >= 0) return ok(version);
  return { status: 'problem', message: `${version} is too old`, hint: `Install Node ${OLDEST_NODE} or newer` };
}

function checkShell(host: Host, loaded: boolean): Diagnosis {
  const found = shellIntegrationState(host);
  if (found?.state === 'outdated')
    return {
      status: 'problem',
      message: `The integration in ${found.path} is outdated`,
      hint: 'Run git worktree-setup shell',
    };
  if (loaded) return ok('The integration is loaded');
  if (found?.state === 'installed')
    return {
      status: 'note',
      message: `The integration is in ${found.path}, but not loaded here`,
      hint: 'Open a new shell',
    };
  return {
    status: 'note',
    message: 'No integration, so commands cannot change your directory',
    hint: 'Run git worktree-setup shell',
  };
}

async function checkModel(context: Context): Promise<Diagnosis> {
  const { name, chosenByUser, problem } = await describeModel(context);
  if (problem) throw problem;
  return ok(`${name}${chosenByUser ? '' : ', chosen automatically'}`);
}

function checkAgent(context: Context): Diagnosis {
  const agent = chooseAgent(context, undefined);
  const { message, hint } = noAgent();
  return agent ? ok(agent.name) : { status: 'note', message, hint };
}

async function checkProject(context: Context): Promise<Diagnosis> {
  const { files, commands } = await describeProject(context);
  const waiting = commands.filter(({ approved }) => !approved).length;
  if (waiting === 0) return ok(files.join(', ') || 'No project file');
  return { status: 'note', message: `${plural(waiting, 'command')} not approved`, hint: 'Run git worktree-trust' };
}

async function checkLeftovers(context: Context, fix: boolean): Promise<Diagnosis[]> {
  const findings: Diagnosis[] = [];
  for (const search of LEFTOVER_SEARCHES) {
    try {
      for (const { message, hint, repair } of await search(context)) {
        if (!repair) findings.push({ status: 'note', message, hint });
        else if (!fix) findings.push({ status: 'problem', message, hint: 'Run git worktree-doctor --fix' });
        else findings.push(await runRepair(repair, message));
      }
    } catch (error) {
      findings.push(problemOf(error));
    }
  }
  return findings.length > 0 ? findings : [ok('None')];
}

function runRepair(repair: () => unknown, message: string): Promise<Diagnosis> {
  return orProblem(async (): Promise<Diagnosis> => {
    await repair();
    return { status: 'fixed', message };
  });
}

function checkSettings(config: GitConfig): Diagnosis[] {
  const names = Object.keys(SETTINGS) as SettingName[];
  const invalid = names.flatMap((name) => {
    try {
      new Settings(config).get(name);
      return [];
    } catch (error) {
      return problemOf(error);
    }
  });
  const unknown = extraEntries(config)
    .filter(({ key }) => !PERSONAL_KEY.test(key))
    .map(({ key }): Diagnosis => {
      const [near] = nearNames(key.slice(SECTION.length + 1), names);
      return {
        status: 'problem',
        message: `There is no setting ${key}`,
        hint: near ? `Did you mean ${SECTION}.${near}?` : 'Remove it',
      };
    });
  return [...invalid, ...unknown];
}

function extraEntries(config: GitConfig): GitConfig['entries'] {
  const known = Object.keys(SETTINGS).map((name) => `${SECTION}.${name.toLowerCase()}`);
  return config.entries.filter(({ key }) => key.startsWith(`${SECTION}.`) && !known.includes(key));
}

/** The settings for the doctor's report. People paste that into bug reports, so values are masked. */
function settingsOf(config: GitConfig): DoctorResult['settings'] {
  const known = Object.entries(SETTINGS).map(([name, definition]) => {
    const key = `${SECTION}.${name}`;
    const { value = definition.default?.toString(), origin = 'default' } = config.all(key).at(-1) ?? {};
    return { key, value, origin };
  });
  return [...known, ...extraEntries(config)].map(({ key, value, origin }) => ({
    key,
    value: value && maskSecrets(value),
    origin,
  }));
}
