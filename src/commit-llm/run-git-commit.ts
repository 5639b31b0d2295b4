import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { readText, statOf } from '../core/files.ts';
import { randomId } from '../core/ids.ts';
import { shellQuote, strong } from '../core/text.ts';
import { aboveScissors, runCommit, stripComments } from '../git/commits/make-commit.ts';
import { editorFileOf } from '../git/commits/message-files.ts';
import { readCommit } from '../git/commits/read-messages.ts';
import { shortSha } from '../git/commits/resolve-commit.ts';
import { indexPathOf, indexStamp, PrivateIndex } from '../git/index/private-index.ts';
import { treeOf } from '../git/objects/trees.ts';
import { updateRefs } from '../git/refs/update-refs.ts';
import type { Git, Sha } from '../git/run.ts';
import { expandHome } from '../platform/paths.ts';
import type { Operation } from '../state/journal.ts';
import { withLock } from '../state/lock.ts';
import type { CommitStep } from '../state/steps.ts';
import { checkoutStatePath } from '../state/store.ts';
import { splitMessage } from './conventions/subject.ts';
import { draftForEditor } from './editor.ts';
import { KeptMessage, type Origin } from './kept-message.ts';
import type { Staged } from './stage.ts';

export interface PlannedCommit {
  message: string;
  tree: Sha;
  files: string[];
  /** Lets the next run reuse the message if the commit is rejected. */
  origin?: Origin;
}

interface MadeCommit extends PlannedCommit {
  commit: Sha;
}

interface CommitOrder {
  staged: Staged;
  /** The tree of the last commit is the staged tree. */
  commits: readonly PlannedCommit[];
  /** For `git commit`. */
  flags: readonly string[];
  operation: Operation;
  scratch: string;
}

/** Tells a git hook's own `git commit-llm` that its caller holds the worktree's lock. */
const LOCK_HOLDER = 'GIT_WORKTREE_LLM_COMMITTING';

/** Makes all the commits with the real `git commit`, or leaves HEAD and the index as they were. */
export function makeCommits(context: Context, order: CommitOrder): Promise<MadeCommit[]> {
  const { worktree } = order.staged;
  const work = (): Promise<MadeCommit[]> => commitUnderLock(context, order);
  if (context.host.env[LOCK_HOLDER] === worktree.gitDir) return work();
  return withLock(context.host, checkoutStatePath(worktree, 'committing'), work);
}

async function commitUnderLock(context: Context, order: CommitOrder): Promise<MadeCommit[]> {
  const { repo, report } = context;
  const { staged, commits, flags, operation, scratch } = order;
  const { worktree, original, index } = staged;
  const { path, branch, head } = worktree;
  const git = repo.at(worktree).with({ [LOCK_HOLDER]: worktree.gitDir });
  const currentHead = async (): Promise<Sha | undefined> => (await repo.reread(worktree)).head;
  await refuseIfMoved(context, git, order);
  warnOfMissingHooks(context, path);

  const step = operation.record<CommitStep>({ kind: 'commit', path, branch, before: head, index: staged.indexTree });
  const made: MadeCommit[] = [];
  const isSplit = commits.length > 1;
  try {
    // From here on the real index holds the last tree, so being killed between two commits loses nothing.
    if (index !== original) await index.install(indexPathOf(worktree));
    const partial = isSplit ? new PrivateIndex(git, index.path, join(scratch, randomId())) : undefined;
    for (const planned of commits) {
      await partial?.reset(planned.tree);
      await commitOne(context, partial?.git ?? git, order, planned);
      const commit = (await currentHead()) as Sha;
      operation.complete(step, { after: commit });
      const message = flags.includes('--edit') ? (await readCommit(repo, commit)).message : planned.message;
      made.push({ ...planned, commit, message });
    }
    if (isSplit && (await treeOf(git, 'HEAD')) !== staged.tree) throw alteredByHook();
  } catch (error) {
    const now = await currentHead();
    const ours = made.at(-1)?.commit;
    if (ours && now === ours) await updateRefs(git, [{ ref: 'HEAD', to: head, expect: ours }], 'commit-llm: roll back');
    // If HEAD has moved in any other way, git made its commit before Ctrl-C reached a later hook. That commit stays.
    if (now !== (ours ?? head)) operation.complete(step, { after: now });
    else {
      // The index is put back, as the next run stages the user's fixes only if nothing is staged.
      if (index !== original) await original.install(indexPathOf(worktree));
      operation.forget(step);
    }
    throw error;
  }
  for (const { commit, message } of made) {
    const { subject, body } = splitMessage(message);
    report.done(`Committed ${shortSha(commit)} ${strong(subject)}`);
    if (body) report.quote(body);
  }
  return made;
}

async function commitOne(context: Context, git: Git, order: CommitOrder, planned: PlannedCommit): Promise<void> {
  const { staged, flags, scratch } = order;
  const kept = new KeptMessage(staged.worktree);
  kept.keep(planned.message, planned.origin);
  if (flags.includes('--edit')) {
    const { text, scissors } = await draftForEditor(context, git, planned.message);
    const draftFile = join(scratch, randomId());
    const editorFile = editorFileOf(staged.worktree);
    writeFileSync(draftFile, text);
    const unedited = indexStamp(editorFile);
    const commit = (): Promise<number> =>
      runCommit(git, draftFile, scissors ? ['--cleanup=scissors', ...flags] : flags);
    // An editor has keys of its own that send a signal, such as Ctrl-G in Emacs.
    if ((await git.host.ignoringSignals(commit)) === 0) return kept.forget();
    const saved = (indexStamp(editorFile) !== unedited && readText(editorFile)) || '';
    kept.keep((scissors ? aboveScissors(saved) : await stripComments(git, saved)) || planned.message, planned.origin);
  } else {
    // With no editor the message has no comments, so a line that starts with #, such as an issue's number, must stay.
    if ((await runCommit(git, kept.file, ['--cleanup=whitespace', ...flags])) === 0) return kept.forget();
  }
  const again = planned.origin ? ', which reuses the message' : '';
  throw new Failure('commit_rejected', `${strong('git commit')} did not succeed, and nothing was committed`, {
    hint: `Fix what it reports and run the same command again${again}. The message is in ${shellQuote(kept.file)}`,
  });
}

/** A model takes seconds to reply, and an agent may stage or commit in that time. */
async function refuseIfMoved({ repo }: Context, git: Git, { staged, scratch }: CommitOrder): Promise<void> {
  const { worktree, stamp, indexTree } = staged;
  const now = await repo.reread(worktree);
  const source = indexPathOf(worktree);
  // An editor's `git status` rewrites the index without changing what is staged.
  const sameIndex = async (): Promise<boolean> =>
    indexStamp(source) === stamp ||
    (await new PrivateIndex(git, source, join(scratch, randomId())).writeTree()) === indexTree;
  if (now.head === worktree.head && now.branch === worktree.branch && (await sameIndex())) return;
  throw new Failure('changed_meanwhile', 'HEAD or the index changed while the message was being written', {
    hint: 'Nothing was committed. Run the same command again',
  });
}

/** Husky's folder is untracked, so a new worktree lacks it, and git then skips the hooks in silence. */
function warnOfMissingHooks({ host, repo, report }: Context, top: string): void {
  const configured = repo.config.get('core.hooksPath');
  if (!configured || statOf(resolve(top, expandHome(host, configured)))) return;
  const hint = "Run the project's install step here (for husky, npm install)";
  report.warn(`No git hook will run: core.hooksPath is ${strong(configured)}, which this worktree lacks`, hint);
}

function alteredByHook(): Failure {
  return new Failure('commit_rejected', 'A git hook changed what was being committed, so the split was undone', {
    hint: 'Stage what the hook changed, then run the same command again',
  });
}
