import { realPath } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { BranchNames } from '../../git/branch-names.ts';
import { discover } from '../../git/discovery.ts';

export interface Candidate {
  text: string;
  description?: string;
}

interface Request {
  host: Host;
  directory: string;
  partial: string;
  /** The command, if the value is one of its operands and not an option's. */
  operandOf: string | undefined;
}

type Source = (request: Request) => Promise<readonly string[]>;

const FILE_VALUES = ['dir', 'file', 'path', 'url', 'repository'];
/** These make a worktree for a branch that only a remote has. */
const ENTERING = ['worktree-llm', 'worktree-create', 'worktree-switch'];
const NEEDING_A_WORKTREE = ['worktree-remove', 'worktree-finish', 'worktree-status', 'worktree-move'];

/** By the name that a command's help gives the value. */
const SOURCES: Record<string, Source> = {
  branch: branches,
  target: async (request) => (await branchNames(request)).local(),
  ref: revisions,
  shell: async () => (await import('../../setup/shell.ts')).SHELLS,
};

/** Undefined for a value that names a file. */
export async function valuesOf(name: string, request: Request): Promise<Candidate[] | undefined> {
  if (FILE_VALUES.includes(name)) return undefined;
  return ((await SOURCES[name]?.(request)) ?? []).map((text) => ({ text }));
}

async function branchNames({ host, directory }: Request): Promise<BranchNames> {
  return new BranchNames(host, (await discover(host, realPath(directory))).commonDir);
}

async function branches(request: Request): Promise<readonly string[]> {
  const { partial, operandOf = '' } = request;
  const names = await branchNames(request);
  const local = () => names.local();
  if (NEEDING_A_WORKTREE.includes(operandOf)) return firstToMatch(partial, [() => names.inLinkedWorktrees(), local]);
  const remote = async () => [...new Set((await names.remote()).map((name) => name.replace(/^[^/]+\//, '')))];
  return firstToMatch(partial, ENTERING.includes(operandOf) ? [local, remote] : [local]);
}

async function revisions(request: Request): Promise<readonly string[]> {
  const names = await branchNames(request);
  const others = async () => [...(await names.remote()), ...(await names.tags())];
  return firstToMatch(request.partial, [() => names.local(), others]);
}

/** A later group is offered only when no earlier one fits, so that a remote's many branches flood no menu. */
async function firstToMatch(partial: string, groups: (() => Promise<string[]>)[]): Promise<string[]> {
  for (const group of groups) {
    const names = await group();
    if (names.some((name) => name.startsWith(partial))) return names;
  }
  return [];
}
