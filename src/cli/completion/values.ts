import { KNOWN_AGENTS } from '../../agents/known.ts';
import { realPath } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { silentReporter } from '../../core/reporter.ts';
import { discover } from '../../git/discovery.ts';
import { BranchNames } from '../../git/refs/branch-names.ts';
import { Repository } from '../../git/repository.ts';
import { CLIS, PROVIDERS } from '../../models/catalog.ts';
import { readProject } from '../../project/config/read.ts';
import type { Project } from '../../project/config/schema.ts';
import { HOOK_TYPES } from '../../project/config/schema.ts';
import { MODES } from '../../purpose/fields.ts';
import { SHELLS } from '../../setup/shell.ts';
import { knownRepositories, repositoryName } from '../../state/repositories.ts';
import { branchesWithWorktrees } from '../../workspace/branches/shell-completion.ts';
import { MODULE_NAMES, PERMISSION_ACTIONS } from '../../workspace/permissions/modules.ts';
import { readSpecs } from './specs.ts';

export interface Candidate {
  text: string;
  description?: string;
}

interface ValueRequest {
  host: Host;
  directory: string;
  /** Such as `worktree-workspace merge`. */
  command: string;
  /** The long name of the option that takes the value. Undefined for an operand. */
  flag: string | undefined;
  /** What the command's help calls the value. */
  name: string;
  partial: string;
}

type ValueSource = (request: ValueRequest) => Promise<readonly string[]>;

const FILE_VALUES = ['dir', 'file', 'path', 'url', 'repository'];
/** These commands can make a worktree for a branch that only a remote has. */
const ENTERING = ['worktree-llm', 'worktree-create', 'worktree-switch'];
const NEEDING_A_WORKTREE = ['worktree-remove', 'worktree-finish', 'worktree-status', 'worktree-move'];

const agents: ValueSource = async () => KNOWN_AGENTS;
const modes: ValueSource = async () => MODES;
const localBranches: ValueSource = async (request) => (await branchNames(request)).local();

/** Where candidates come from. Each key is an option, a value's name, or a command with a value's name. */
const SOURCES: Record<string, ValueSource> = {
  '--agent': agents,
  agent: agents,
  '--repo': async ({ host }) => knownRepositories(host).map(repositoryName),
  'worktree-help name': async ({ host }) => [...readSpecs(host).keys()],
  branch: branches,
  'branch|id': localBranches,
  target: localBranches,
  ref: revisions,
  mode: modes,
  model: models,
  'key=value': assignments,
  'hook|alias': async (request) => [...HOOK_TYPES, ...(await projectOf(request)).aliases.keys()],
  'worktree-resource acquire name': async (request) => [...(await projectOf(request)).resources.keys()],
  shell: async () => SHELLS,
  'worktree-workspace permissions action': async () => PERMISSION_ACTIONS,
  module: async () => MODULE_NAMES,
};

/** The candidates for a value. Undefined if the value names a file. */
export async function valuesOf(request: ValueRequest): Promise<Candidate[] | undefined> {
  const { command, flag = '', name } = request;
  if (FILE_VALUES.includes(name)) return undefined;
  const source = SOURCES[flag] ?? SOURCES[`${command} ${name}`] ?? SOURCES[name];
  return ((await source?.(request)) ?? []).map((text) => ({ text }));
}

async function models(): Promise<string[]> {
  return ['builtin', ...Object.keys(PROVIDERS), ...CLIS.map((name) => `cli/${name}`)];
}

async function assignments(request: ValueRequest): Promise<string[]> {
  const key = /^(\w+)=/.exec(request.partial)?.[1];
  if (!key) return ['mode=', 'description=', 'ticket=', 'exit=', 'marker=', 'base='];
  const source = key === 'mode' ? modes : key === 'base' ? localBranches : undefined;
  return ((await source?.(request)) ?? []).map((value) => `${key}=${value}`);
}

async function projectOf({ host, directory }: ValueRequest): Promise<Project> {
  return readProject({ repo: await Repository.open(host, realPath(directory), 'read'), report: silentReporter });
}

async function branchNames({ host, directory }: ValueRequest): Promise<BranchNames> {
  return new BranchNames(host, (await discover(host, realPath(directory))).commonDir);
}

async function branches(request: ValueRequest): Promise<readonly string[]> {
  const { host, directory, command, flag, partial } = request;
  if (command.startsWith('worktree-workspace')) {
    return branchesWithWorktrees(host, realPath(directory));
  }
  const names = await branchNames(request);
  const local = () => names.local();
  if (!flag && NEEDING_A_WORKTREE.includes(command))
    return firstToMatch(partial, [() => names.inLinkedWorktrees(), local]);
  const remote = () => names.onRemotes();
  return firstToMatch(partial, !flag && ENTERING.includes(command) ? [local, remote] : [local]);
}

async function revisions(request: ValueRequest): Promise<readonly string[]> {
  const names = await branchNames(request);
  const others = async () => [...(await names.remote()), ...(await names.tags())];
  return firstToMatch(request.partial, [() => names.local(), others]);
}

/** The first group that has a match, so that a remote's many branches are offered only if no earlier name fits. */
async function firstToMatch(partial: string, groups: (() => Promise<string[]>)[]): Promise<string[]> {
  for (const group of groups) {
    const names = await group();
    if (names.some((name) => name.startsWith(partial))) return names;
  }
  return [];
}
