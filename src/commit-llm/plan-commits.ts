import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { digest } from '../core/ids.ts';
import { stripComments } from '../git/commits/make-commit.ts';
import { readPreparedMessage } from '../git/commits/message-files.ts';
import { messageOf, type PastCommit, readCommit, type WholeCommit } from '../git/commits/read-messages.ts';
import { changedPaths } from '../git/diff/changed-paths.ts';
import { emptyTree } from '../git/objects/trees.ts';
import type { Sha } from '../git/run.ts';
import { changeKey, KeptMessage, type Origin } from './kept-message.ts';
import { gatherMaterial, type Material } from './message/gather-material.ts';
import { commitMessageJob } from './message/kinds-of-message.ts';
import { commitsOfPendingSquash } from './message/of-range.ts';
import { coauthorTrailers, squashedFooter, withFooter } from './message/trailers.ts';
import { writeMessage } from './message/write.ts';
import type { PlannedCommit } from './run-git-commit.ts';
import { filesOf, partsOf, splitJob, treesOf } from './split.ts';
import { concludesOperation, type Staged } from './stage.ts';

interface PlanRequest {
  /** The user's own message. */
  message?: string;
  hint?: string;
  model?: string;
  amend?: boolean;
  /** Keep the amended commit's message. */
  keepMessage?: boolean;
  split?: boolean;
  history: Promise<PastCommit[]>;
  scratch: string;
}

interface Plan {
  commits: PlannedCommit[];
  /** Null if no message had to be written. */
  model: string | null;
  masked: string[];
}

/** The commits to make of what is staged, with their messages. Nothing changes. */
export async function planCommits(context: Context, staged: Staged, request: PlanRequest): Promise<Plan> {
  const { repo } = context;
  const { worktree } = staged;
  const amended = request.amend && worktree.head ? await readCommit(repo, worktree.head) : undefined;
  const squashed = await commitsOfPendingSquash(context, worktree);
  const footer = [
    ...(amended?.footer ?? []),
    ...squashedFooter(context, squashed),
    ...coauthorTrailers(context, worktree.branch),
  ];
  const plan = await planMessages(context, staged, request, { amended, squashed });
  const commits = plan.commits.map(async (commit) => ({
    ...commit,
    message: await withFooter(repo.git, commit.message, footer),
  }));
  return { ...plan, commits: await Promise.all(commits) };
}

/** The commits that the new one takes the place of. */
interface Replaced {
  amended: WholeCommit | undefined;
  squashed: PastCommit[];
}

async function planMessages(
  context: Context,
  staged: Staged,
  request: PlanRequest,
  { amended, squashed }: Replaced,
): Promise<Plan> {
  const { repo, report } = context;
  const { worktree, tree } = staged;
  const { branch, head } = worktree;
  const git = repo.at(worktree);
  const from = amended ? (amended.parent ?? emptyTree(repo.config)) : staged.headTree;
  const single = (message: string, files: string[], origin?: Origin): PlannedCommit[] => [
    { message, tree, files, origin },
  ];

  const prepared = concludesOperation(worktree) ? readPreparedMessage(worktree) : undefined;
  // `git rebase --autosquash` finds a commit's place by such a subject, so the subject is kept.
  const keeps = request.keepMessage || (!request.hint && /^(fixup|squash|amend)! /.test(amended?.message ?? ''));
  const given = request.message ?? (keeps ? amended?.message : prepared && (await stripComments(git, prepared)));
  if (given) return { commits: single(given, await changedPaths(git, from, tree)), model: null, masked: [] };

  const history = request.history.then((commits) => commits.filter(({ sha }) => !amended || sha !== head));
  const earlier = [...(amended ? [amended.withoutFooter] : []), ...squashed.map(messageOf)];
  const material = await gatherMaterial(context, {
    worktree,
    branch,
    from,
    to: tree,
    history,
    earlier,
    hint: request.hint,
  });
  const files = material.files.map(({ path }) => path);
  if (amended && files.length === 0) return { commits: single(amended.message, files), model: null, masked: [] };
  if (request.split) return planSplit(context, staged, material, request);
  const key = changeKey(material, request.model);
  const kept = new KeptMessage(worktree).reuse(key);
  if (kept) {
    report.info('Reusing the message that was written for this change before');
    return { commits: single(kept.message, files, { key }), model: null, masked: [] };
  }
  const { value, model, masked } = await writeMessage(context, material, commitMessageJob, request);
  return { commits: single(value, files, { key }), model, masked };
}

async function planSplit(context: Context, staged: Staged, material: Material, request: PlanRequest): Promise<Plan> {
  const parts = partsOf(material.files);
  // A split's hunk numbers hold only for the very same hunks, so its key names the trees.
  const key = digest(JSON.stringify([staged.headTree, staged.tree, parts.length, request.hint, request.model]));
  const kept = new KeptMessage(staged.worktree).reuse(key)?.groups;
  if (kept) context.report.info('Reusing the plan that was made for this change before');
  const {
    value: groups,
    model,
    masked,
  } = kept ? { value: kept, model: null, masked: [] } : await writeMessage(context, material, splitJob(parts), request);
  const trees = await treesOf(staged, parts, groups, request.scratch);
  if (trees.at(-1) !== staged.tree || trees.some((tree, index) => tree === (trees[index - 1] ?? staged.headTree))) {
    const hint = 'Nothing was committed. Commit without --split, or stage a part with git add -p';
    throw new Failure('invalid_plan', 'The commits of the plan do not add up to the change', { hint });
  }
  const commits = groups.map(({ message, changes }, index) => ({
    message,
    tree: trees[index] as Sha,
    files: filesOf(parts, changes).map(({ path }) => path),
    origin: { key, groups },
  }));
  return { commits, model, masked };
}
