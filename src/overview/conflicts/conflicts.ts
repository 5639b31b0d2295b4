import type { Conflict, ConflictsResult } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import { toFailure, tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { strong } from '../../core/text.ts';
import { pathsBetween } from '../../git/history/ahead-behind.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { type Scratch, withScratch } from '../../git/objects/scratch-store.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { mayHaveEdited } from '../../git/worktrees/edited-paths.ts';
import { allRecords } from '../../state/records.ts';
import { inTreeOrder } from '../list/tree-order.ts';
import { readTrunk } from '../trunk.ts';
import {
  committedSides,
  conflictingFiles,
  type ForkedSide,
  forksFrom,
  type OnSkip,
  PathSet,
  type Side,
  withUncommitted,
} from './sides.ts';

/** Which worktrees conflict with each other or with the default branch, uncommitted and untracked work included. */
export async function findConflicts({ repo, report }: Context): Promise<ConflictsResult> {
  const skipped = new Set<string>();
  const onSkip: OnSkip = (name, reason) => {
    skipped.add(name);
    report.warn(`${strong(name)} was not compared. ${reason}`);
  };
  const [branch, { tip }] = await Promise.all([repo.defaultBranch(), readTrunk(repo)]);
  if (!tip) return { conflicts: [], order: [] };
  const sides = await withUncommitted(repo, await committedSides(repo, await repo.worktrees()), onSkip);
  const trunk = sides.find(({ name }) => name === branch) ?? { name: branch, head: tip, uncommitted: [] };
  const others = sides.filter((side) => side !== trunk);
  const forks = (await forksFrom(repo, trunk.head, others, onSkip)).filter(({ paths }) => paths.files.size > 0);

  return withScratch(repo, async (scratch) => {
    const pairs = [...(await pairsWithTrunk(repo, trunk, forks)), ...pairsAmong(forks)];
    const [files, landed] = await Promise.all([
      conflictingFiles(scratch, pairs, onSkip),
      alreadyLanded(scratch, trunk, pairs),
    ]);
    const withTrunk = (side: Side): string[] => files[pairs.findIndex(([a, b]) => a === trunk && b === side)] ?? [];
    const conflicts = pairs.flatMap(([a, b], index): Conflict[] => {
      const found = files[index];
      if (!found && !skipped.has(a.name) && !skipped.has(b.name)) onSkip(b.name, `Git cannot merge it with ${a.name}`);
      if (!found?.length || landed.has(a) || landed.has(b)) return [];
      // A branch that forked later carries more of the default branch's changes. Conflicts with those changes are not
      // its own.
      const inherited = (file: string, fork: ForkedSide, other: Side): boolean =>
        !fork.paths.has(file) && withTrunk(other).includes(file);
      const own = isFork(a) ? found.filter((file) => !inherited(file, a, b) && !inherited(file, b, a)) : found;
      return own.length > 0 ? [{ a: a.name, b: b.name, files: own }] : [];
    });
    const pending = forks.filter((fork) => !landed.has(fork) && !skipped.has(fork.name)).map(({ name }) => name);
    const order = mergeOrder(repo, pending, conflicts);
    return { conflicts, order, skipped: skipped.size > 0 ? [...skipped].sort() : undefined };
  });
}

/**
 * The worktrees that conflict with `after` and did not with `before`. Git is run only in those that have changed a path
 * that the target changed. The answer is only advice, so it never throws.
 */
export async function newlyConflicting(
  { repo, host }: Context,
  { target, before, after, except }: { target: string; before: Sha; after: Sha; except: readonly string[] },
): Promise<{ branch: string; files: string[] }[]> {
  const onSkip: OnSkip = (name, reason) => host.trace(`${name} was not compared. ${reason}`);
  try {
    const worktrees = await repo.worktreesOn((branch) => !branch || (branch !== target && !except.includes(branch)));
    if (worktrees.length === 0) return [];
    const moved = new PathSet((await pathsBetween(repo.git, [[after, before]])).flat());
    const sides = await committedSides(repo, worktrees);
    const [committed, edited] = await Promise.all([
      forksFrom(repo, after, sides, onSkip),
      mayHaveEdited(repo.git, worktrees, moved),
    ]);
    const suspects = committed.filter(
      ({ paths, worktree }) => paths.meets(moved) || edited.some((other) => other === worktree),
    );
    if (suspects.length === 0) return [];
    const forks = await withUncommitted(repo, suspects, onSkip);
    const targets = [before, after].map((head): Side => ({ name: target, head, uncommitted: [] }));
    const pairs = forks.flatMap((fork) => targets.map((side) => [side, fork] as const));
    const results = await withScratch(repo, (scratch) => conflictingFiles(scratch, pairs, onSkip));
    return forks.flatMap(({ name }, index) => {
      const [earlier, files] = results.slice(2 * index);
      return earlier?.length === 0 && files?.length ? { branch: name, files } : [];
    });
  } catch (error) {
    host.trace(toFailure(error).message);
    return [];
  }
}

type Pair = readonly [Side, ForkedSide];

const isFork = (side: Side): side is ForkedSide => 'paths' in side;

async function pairsWithTrunk(repo: Repository, trunk: Side, forks: ForkedSide[]): Promise<Pair[]> {
  const since = await pathsBetween(
    repo.git,
    forks.map(({ mergeBase }) => [trunk.head, mergeBase]),
  );
  return forks
    .filter(({ paths }, index) => paths.meets(new PathSet([...(since[index] ?? []), ...trunk.uncommitted])))
    .map((fork) => [trunk, fork]);
}

function pairsAmong(forks: ForkedSide[]): Pair[] {
  return forks.flatMap((a, index) =>
    forks.slice(index + 1).flatMap((b): Pair[] => (a.paths.meets(b.paths) ? [[a, b]] : [])),
  );
}

/** A squashed or rebased branch still differs from its merge base, but has nothing left to merge. */
async function alreadyLanded(scratch: Scratch, trunk: Side, pairs: Pair[]): Promise<Set<Side>> {
  const suspects = pairs.flatMap(([a, b]) => (a === trunk && b.uncommitted.length === 0 ? b : []));
  const answers = await mapInParallel(suspects, ({ head }) =>
    integrationOf(scratch.git, head, trunk.head).catch((error) => void tolerate(error)),
  );
  return new Set(suspects.filter((_, index) => answers[index]?.kind === 'integrated'));
}

/** Fewest conflicts first, so that most work lands untouched; a stacked branch comes after its base. */
function mergeOrder(repo: Repository, names: string[], conflicts: Conflict[]): string[] {
  const bases = new Map(allRecords(repo).map(({ branch, base }) => [branch, base]));
  const cost = (name: string): number =>
    conflicts.reduce((sum, { a, b, files }) => sum + (a === name || b === name ? files.length : 0), 0);
  const costs = new Map(names.map((name) => [name, cost(name)]));
  const sorted = names.toSorted((a, b) => (costs.get(a) ?? 0) - (costs.get(b) ?? 0));
  return inTreeOrder(sorted, (name) => names.find((other) => other === bases.get(name))).map(({ item }) => item);
}
