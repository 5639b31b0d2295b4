import type { Conflict, ConflictsResult } from '../../api/overview.ts';
import type { Context } from '../../context/context.ts';
import { tolerate } from '../../core/failure.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { strong } from '../../core/text.ts';
import { pathsBetween } from '../../git/diff/changed-paths.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { type ScratchStore, withScratchStore } from '../../git/objects/scratch-store.ts';
import type { Repository } from '../../git/repository.ts';
import { allRecords } from '../../state/records.ts';
import { readDefaultBranchTips } from '../default-branch-tips.ts';
import { inTreeOrder } from '../list/tree-order.ts';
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
  const [branch, { tip }] = await Promise.all([repo.defaultBranch(), readDefaultBranchTips(repo)]);
  if (!tip) return { conflicts: [], order: [] };
  const sides = await withUncommitted(repo, await committedSides(repo, await repo.worktrees()), onSkip);
  const defaultBranch = sides.find(({ name }) => name === branch) ?? { name: branch, head: tip, uncommitted: [] };
  const others = sides.filter((side) => side !== defaultBranch);
  const forks = (await forksFrom(repo, defaultBranch.head, others, onSkip)).filter(({ paths }) => paths.files.size > 0);

  return withScratchStore(repo, async (scratch) => {
    const pairs = [...(await pairsWithDefault(repo, defaultBranch, forks)), ...pairsAmong(forks)];
    const [files, landed] = await Promise.all([
      conflictingFiles(scratch, pairs, onSkip),
      alreadyLanded(scratch, defaultBranch, pairs),
    ]);
    const withDefault = (side: Side): string[] =>
      files[pairs.findIndex(([a, b]) => a === defaultBranch && b === side)] ?? [];
    const conflicts = pairs.flatMap(([a, b], index): Conflict[] => {
      const found = files[index];
      if (!found && !skipped.has(a.name) && !skipped.has(b.name)) onSkip(b.name, `Git cannot merge it with ${a.name}`);
      if (!found || landed.has(a) || landed.has(b)) return [];
      const own = isFork(a) ? withoutInherited(found, [a, b], withDefault) : found;
      return own.length > 0 ? [{ a: a.name, b: b.name, files: own }] : [];
    });
    const pending = forks.filter((fork) => !landed.has(fork) && !skipped.has(fork.name)).map(({ name }) => name);
    const order = mergeOrder(repo, pending, conflicts);
    return { conflicts, order, skipped: skipped.size > 0 ? [...skipped].sort() : undefined };
  });
}

type Pair = readonly [Side, ForkedSide];

const isFork = (side: Side): side is ForkedSide => 'paths' in side;

/**
 * Drops the conflicting files that one of the two branches has not changed itself. That branch forked later and got the
 * change from the default branch, so the conflict is really between the other branch and the default branch.
 */
function withoutInherited(
  files: string[],
  [a, b]: readonly [ForkedSide, ForkedSide],
  conflictsWithDefault: (side: Side) => string[],
): string[] {
  const isInherited = (file: string, heir: ForkedSide, other: Side): boolean =>
    !heir.paths.has(file) && conflictsWithDefault(other).includes(file);
  return files.filter((file) => !isInherited(file, a, b) && !isInherited(file, b, a));
}

/** Only a branch that has changed a path that the default branch has changed too is worth a trial merge. */
async function pairsWithDefault(repo: Repository, defaultBranch: Side, forks: ForkedSide[]): Promise<Pair[]> {
  const since = await pathsBetween(
    repo.git,
    forks.map(({ mergeBase }) => [defaultBranch.head, mergeBase]),
  );
  return forks
    .filter(({ paths }, index) => paths.meets(new PathSet([...(since[index] ?? []), ...defaultBranch.uncommitted])))
    .map((fork) => [defaultBranch, fork]);
}

function pairsAmong(forks: ForkedSide[]): Pair[] {
  return forks.flatMap((a, index) =>
    forks.slice(index + 1).flatMap((b): Pair[] => (a.paths.meets(b.paths) ? [[a, b]] : [])),
  );
}

/** A squashed or rebased branch still differs from its merge base, but has nothing left to merge. */
async function alreadyLanded(scratch: ScratchStore, defaultBranch: Side, pairs: Pair[]): Promise<Set<Side>> {
  const suspects = pairs.flatMap(([a, b]) => (a === defaultBranch && b.uncommitted.length === 0 ? b : []));
  const answers = await mapInParallel(suspects, ({ head }) =>
    integrationOf(scratch.git, head, defaultBranch.head).catch((error) => void tolerate(error)),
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
