import { removeAgentSetUp } from '../agents/install/agent.ts';
import { setUpProjectSkills } from '../agents/install/skills.ts';
import { setUpTmux } from '../agents/install/tmux.ts';
import { KNOWN_AGENTS, type KnownAgent, PROGRAMS } from '../agents/known.ts';
import type { SetupPart, ShellName, UninstallResult } from '../api/setup.ts';
import { setCommitHook } from '../commit-llm/prepare-commit-msg.ts';
import { type Context, type Invocation, openContext } from '../context/context.ts';
import { tolerate } from '../core/failure.ts';
import { readText, statOf } from '../core/files.ts';
import { silentReporter } from '../core/reporter.ts';
import { listTracked } from '../git/index/ignored.ts';
import { openRepositories, worktreePathsOf } from '../overview/list/repositories.ts';
import { PROJECT_FILE } from '../project/config/read.ts';
import { uninstallAliases } from './git-aliases.ts';
import { setUpProject } from './project/project-file.ts';
import { SHELLS, uninstallShell } from './shell.ts';
import { undoWorktrunkImport } from './worktrunk/write-settings.ts';

/** One part of the set-up, with a function that removes it and returns the files or settings that held the part. */
type UninstallStep = [part: SetupPart, remove: () => string[] | Promise<string[]>];

/**
 * Takes out what `git worktree-setup` added, for the user and in each known repository. A failure stops no other part.
 */
export async function uninstall(outer: Invocation): Promise<UninstallResult> {
  const invocation = { ...outer, report: { ...silentReporter, warn: outer.report.warn.bind(outer.report) } };
  const removals = personalRemovals(invocation);
  for (const repository of await openRepositories(invocation, { allRepos: true })) {
    for (const cwd of await worktreePathsOf(repository)) {
      const context = await openContext({ ...invocation, host: { ...invocation.host, cwd, gitEnv: {} } });
      removals.push(...worktreeRemovals(context));
    }
  }

  const result: UninstallResult = { removed: [], failed: [] };
  for (const [part, remove] of removals) {
    try {
      const places = await remove();
      if (places.length > 0) result.removed.push({ part, places });
    } catch (error) {
      const { message, hint } = tolerate(error).toJSON();
      result.failed.push({ part, message, hint });
    }
  }
  return result;
}

const changedPaths = (files: readonly { path: string; changed: boolean }[]): string[] =>
  files.flatMap(({ path, changed }) => (changed ? path : []));

function personalRemovals(invocation: Invocation): UninstallStep[] {
  const { host } = invocation;
  const fromShell = (shell: ShellName): string[] => {
    const { path, action } = uninstallShell(host, shell);
    return action === 'removed' ? [path] : [];
  };
  return [
    ...SHELLS.map((shell): UninstallStep => ['shell', () => fromShell(shell)]),
    ['aliases', async () => (await uninstallAliases(host)).map(({ alias }) => `alias.${alias}`)],
    ['agent', () => changedPaths(removeAgentSetUp(invocation).flatMap(({ files }) => files))],
    ['tmux', () => changedPaths([setUpTmux(invocation, 'uninstall')])],
    ['from-worktrunk', async () => (await undoWorktrunkImport(host)).map(({ key }) => key)],
  ];
}

/** Committed skills and a committed project file belong to the team, and stay. An edited project file stays too. */
function worktreeRemovals(context: Context): UninstallStep[] {
  const { repo, host } = context;
  const isUntracked = async (path: string): Promise<boolean> => {
    if (!statOf(`${host.cwd}/${path}`)) return false;
    const tracked = await listTracked(repo.at(await repo.requireCurrentWorktree()));
    return !tracked.some((file) => `${file}/`.startsWith(path));
  };
  const removeProjectFile = async (): Promise<string[]> => {
    if (!(await isUntracked(PROJECT_FILE))) return [];
    const { path, text } = await setUpProject({ ...context, report: silentReporter }, 'print');
    return readText(path) === text ? changedPaths([await setUpProject(context, 'remove')]) : [];
  };
  const removeSkills = async (agent: KnownAgent): Promise<string[]> =>
    (await isUntracked(`${PROGRAMS[agent].projectSkills}/worktree-merge`))
      ? changedPaths((await setUpProjectSkills(context, [agent], false)).files)
      : [];
  return [
    ['commit-hook', async () => changedPaths([await setCommitHook(context, false)])],
    ['project', removeProjectFile],
    ...KNOWN_AGENTS.map((agent): UninstallStep => ['skills', () => removeSkills(agent)]),
  ];
}
