import { agentOf } from '../../agents/sessions/sessions.ts';
import type { ListRow } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import { isInside } from '../../core/files.ts';
import { listRefs } from '../../git/refs/refs.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { setupState } from '../../project/hooks/background.ts';
import { portOf } from '../../project/ports.ts';
import { purposeOf } from '../../purpose/fields.ts';
import { readPrevious } from '../../state/previous.ts';
import { allRecords, type BranchRecord, readRecord } from '../../state/records.ts';
import { unlessDamaged } from '../cache.ts';
import { type Entry, markBroken } from './row.ts';
import { stack } from './tree-order.ts';
import { readTrunk, type Trunk } from './trunk.ts';

export interface Scope {
  /** Local branches that have no worktree. */
  branches?: boolean;
  /** Remote branches that no local one stands for. */
  remotes?: boolean;
}

interface Subject {
  branch: string | undefined;
  worktree?: Worktree;
  /** Given for a remote branch, which has no record or purpose. */
  remoteTip?: Sha;
}

interface Surroundings {
  trunk: Trunk;
  currentPath: string | undefined;
  previousPath: string | undefined;
}

/** The rows of the list, in order. Worktrees alone take no child process. */
export async function listEntries(context: Context, scope: Scope = {}): Promise<Entry[]> {
  const { repo } = context;
  const [worktrees, around, local, remote] = await Promise.all([
    repo.worktrees(),
    surroundings(context),
    scope.branches || scope.remotes ? listRefs(repo.git, 'refs/heads/', ['--sort=-committerdate']) : new Map(),
    scope.remotes ? listRefs(repo.git, 'refs/remotes/', ['--sort=-committerdate']) : new Map<string, Sha>(),
  ]);
  const placed = allRecords(repo).filter(({ path }) => path);
  const gone = placed.filter(({ path }) => !worktrees.some((worktree) => worktree.path === path));
  const branches = new Set<string>([...gone.map(({ branch }) => branch), ...(scope.branches ? local.keys() : [])]);
  for (const { branch = '' } of worktrees) branches.delete(branch);
  const followed = new Set([...local.keys()].map((branch) => repo.config.upstream(branch)?.ref));
  const subjects: Subject[] = [
    ...worktrees.map((worktree) => ({ branch: worktree.branch, worktree })),
    ...[...branches].map((branch) => ({ branch })),
    ...[...remote]
      .filter(([name]) => !followed.has(`refs/remotes/${name}`) && !local.has(name.replace(/^[^/]+\//, '')))
      .map(([branch, remoteTip]) => ({ branch, remoteTip })),
  ];
  const entries = await Promise.all(subjects.map((subject) => makeEntry(context, subject, around)));
  for (const entry of entries) flagAgainstRecords(entry, placed, gone);
  return inOrder(entries);
}

/** The row of one worktree, or of a local branch that has none. */
export async function entryFor(context: Context, subject: Subject): Promise<Entry> {
  const entry = await makeEntry(context, subject, await surroundings(context));
  const { record, worktree } = entry;
  if (record?.path && !worktree && !context.repo.worktreePaths().includes(record.path)) {
    flagAgainstRecords(entry, [], [record]);
  }
  if (worktree && !worktree.isMain && record?.path !== worktree.path) {
    flagAgainstRecords(entry, allRecords(context.repo), []);
  }
  return entry;
}

async function surroundings({ repo, host }: Context): Promise<Surroundings> {
  const [trunk, current] = await Promise.all([readTrunk(repo), repo.currentWorktree()]);
  const currentPath = current && isInside(host.cwd, current.path) ? current.path : undefined;
  return { trunk, currentPath, previousPath: unlessDamaged(() => readPrevious(repo))?.path };
}

async function makeEntry(context: Context, subject: Subject, around: Surroundings): Promise<Entry> {
  const { repo } = context;
  const { branch, worktree, remoteTip } = subject;
  const { trunk, currentPath, previousPath } = around;
  const row: ListRow = {
    branch: branch ?? null,
    path: worktree?.path,
    kind: worktree ? 'worktree' : 'branch',
    is_main: !!worktree && (repo.bare ? branch === trunk.branch : worktree.isMain),
    is_current: !!worktree && worktree.path === currentPath,
    is_previous: !!worktree && worktree.path === previousPath,
    // These come in any order, and keep this one in JSON.
    commit: undefined,
    working_tree: undefined,
    main: undefined,
    main_state: undefined,
    integration_reason: undefined,
    operation_state: worktree?.paused,
    base: undefined,
    remote: undefined,
    worktree: { detached: worktree?.detached ?? false, ...stateOf(worktree) },
  };
  const name = branch ?? worktree?.path ?? '';
  const tip = worktree ? worktree.head : (remoteTip ?? (await repo.branchTip(name)));
  const entry: Entry = {
    id: `${repo.commonDir}:${worktree?.path ?? name}`,
    context,
    name,
    row,
    worktree,
    tip,
    trunk,
    record: undefined,
    isRemote: !!remoteTip,
    levels: [],
  };
  if (branch !== trunk.branch) entry.baseTip = trunk.tip;
  if (!remoteTip) await addLocalFacts(entry).catch((error) => markBroken(entry, error));
  return entry;
}

async function addLocalFacts(entry: Entry): Promise<void> {
  const { context, row, worktree, trunk } = entry;
  const { repo } = context;
  const branch = row.branch ?? undefined;
  const upstream = branch === undefined ? undefined : repo.config.upstream(branch);
  const upstreamTip = upstream && (await repo.refs.resolve(upstream.ref));
  if (upstream && upstreamTip) entry.upstream = { name: upstream.remote, branch: upstream.branch, tip: upstreamTip };

  entry.record = readRecord(repo, branch);
  const base = entry.record?.base;
  const baseTip = base && base !== branch ? await repo.branchTip(base) : undefined;
  if (base && baseTip) entry.baseTip = baseTip;
  if (baseTip || (trunk.branch && branch !== trunk.branch))
    row.base = { branch: base && baseTip ? base : trunk.branch };

  if (worktree) {
    row.managed = entry.record !== undefined;
    Object.assign(row, { agent: agentOf(worktree), setup: setupState(worktree), port: portOf(worktree) });
  }
  Object.assign(row, purposeOf(context, worktree?.missing ? undefined : worktree, branch));
}

function stateOf(worktree: Worktree | undefined): Partial<ListRow['worktree']> {
  if (!worktree) return { state: 'no_worktree' };
  if (worktree.locked !== undefined) return { state: 'locked', reason: worktree.locked || undefined };
  return worktree.missing
    ? { state: 'prunable', reason: `${worktree.path} is gone, or is no longer this worktree` }
    : {};
}

function flagAgainstRecords({ row, worktree, name }: Entry, placed: BranchRecord[], gone: BranchRecord[]): void {
  if (!row.worktree) return;
  const lost = !worktree && gone.find(({ branch }) => branch === name);
  if (lost) row.worktree.reason = `${lost.path} is gone`;
  const owners = worktree ? placed.filter(({ path }) => path === worktree.path).map(({ branch }) => branch) : [];
  if (owners.length > 0 && !owners.includes(name) && !row.worktree.state) {
    Object.assign(row.worktree, { state: 'branch_worktree_mismatch', reason: `It was made for ${owners[0]}` });
  }
}

/** The main worktree first. Nearly every branch is based on the default one, so only deeper stacks are indented. */
function inOrder(entries: Entry[]): Entry[] {
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  const parentOf = ({ row, trunk }: Entry): Entry | undefined =>
    row.base && !row.is_main && row.base.branch !== trunk.branch ? byName.get(row.base.branch) : undefined;
  const sorted = entries.toSorted((a, b) => Number(b.row.is_main) - Number(a.row.is_main));
  return stack(sorted, parentOf).map(({ item, levels }) => Object.assign(item, { levels }));
}
