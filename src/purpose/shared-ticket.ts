import type { Context } from '../context/context.ts';
import { silentReporter } from '../core/reporter.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import { nameOf } from '../git/worktrees/worktrees.ts';
import { purposeOf } from './fields.ts';

/** Warns if another branch's worktree has the same ticket, so that two agents do not do the same work. */
export async function warnOfSharedTicket({ repo, report }: Context, branch: string, ticket: string): Promise<void> {
  const others = (await repo.worktrees()).filter((worktree) => {
    if (worktree.branch === branch || worktree.missing) return false;
    const theirs = purposeOf({ repo, report: silentReporter }, worktree, worktree.branch).ticket;
    return theirs !== undefined && keyOf(theirs) === keyOf(ticket);
  });
  const [first] = others;
  if (!first) return;
  report.warn(
    `${strong(ticket)} already has a worktree: ${listed(others.map(nameOf))}`,
    `To go there, run git worktree-switch ${shellQuote(nameOf(first))}`,
  );
}

/** `#12` is `12`, and `app-12` is `APP-12`. */
const keyOf = (ticket: string): string => ticket.trim().replace(/^#/, '').toLowerCase();
