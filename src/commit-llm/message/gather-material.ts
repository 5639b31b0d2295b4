import type { Context } from '../../context/context.ts';
import { type PastCommit, readCommits } from '../../git/commits/read-messages.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { purposeOf } from '../../purpose/fields.ts';
import { readKnownSecrets } from '../../secrets/known-values.ts';
import { readRecord } from '../../state/records.ts';
import { readCommitlint } from '../conventions/commitlint.ts';
import { type Convention, detectConvention } from '../conventions/convention.ts';
import { type ChangedFile, readChange, type Span } from '../diff/read-change.ts';

/** All that a message is written from. */
export interface Material {
  files: ChangedFile[];
  branch: string | undefined;
  /** Newest first, and none of it part of the change. */
  history: PastCommit[];
  convention: Convention;
  /** What the worktree is for. */
  purpose: {
    description?: string;
    ticket?: string;
    task?: string;
    /** The branch's mode, only if it was set explicitly. The default mode says nothing about the work. */
    mode?: string;
    /** Whether the change is all the work on the branch so far, so that the task describes it. */
    opensBranch?: boolean;
  };
  /** The user's words for this one message. */
  hint: string | undefined;
  /** The messages of the commits that this one replaces or sums up, oldest first. */
  earlier: string[];
  /** Values to mask wherever they appear. */
  knownSecrets: string[];
}

interface Sources extends Span, Partial<Pick<Material, 'hint' | 'earlier'>> {
  branch: string | undefined;
  history: Promise<PastCommit[]>;
}

const HISTORY_LENGTH = 200;

/** Starts reading at once, so that it overlaps with staging; a failure surfaces when the result is awaited. */
export function readHistory(repo: Repository, tip: Sha | undefined): Promise<PastCommit[]> {
  const history = tip ? readCommits(repo, tip, HISTORY_LENGTH) : Promise.resolve([]);
  history.catch(() => {});
  return history;
}

export async function gatherMaterial(context: Context, sources: Sources): Promise<Material> {
  const { repo, settings } = context;
  const { worktree, branch, hint, earlier = [] } = sources;
  const { description, ticket } = purposeOf(context, worktree, branch);
  const [files, knownSecrets, history, detected, enforced] = await Promise.all([
    readChange(repo, sources),
    readKnownSecrets(repo, worktree),
    sources.history,
    sources.history.then((commits) => detectConvention(commits, branch, ticket)),
    readCommitlint(context.report, worktree?.path ?? repo.root),
  ]);
  const { task, mode, forkPoint, landed } = readRecord(repo, branch) ?? {};
  const opensBranch = !!forkPoint && !landed && [sources.from, worktree?.head, history[0]?.sha].includes(forkPoint);
  return {
    files,
    branch,
    history,
    convention: { ...detected, ...enforced, language: settings.get('language') ?? detected.language },
    purpose: { description, ticket, task, mode, opensBranch },
    hint: hint?.trim() || undefined,
    earlier,
    knownSecrets,
  };
}
