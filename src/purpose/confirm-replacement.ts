import type { Context } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { listed, strong } from '../core/text.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { CONTEXT_FILE, readContextFile } from './fields.ts';

/**
 * Asks before `values` replace values that another tool wrote in the worktree's context file.
 * With no terminal the old values are only shown, as scripts rely on the command succeeding.
 */
export async function confirmReplacement(
  { host, report, yes }: Context,
  worktree: Worktree,
  values: Record<string, string | undefined>,
): Promise<void> {
  const theirs = readableContextFile(worktree);
  const replaced = Object.keys(values).filter((key) => theirs[key] && theirs[key] !== values[key]);
  if (replaced.length === 0 || yes) return;
  report.warn(`Another tool wrote ${strong(CONTEXT_FILE)} in ${nameOf(worktree)}`);
  const changes = replaced.map(
    (key) => `${key}: ${JSON.stringify(theirs[key])} → ${JSON.stringify(values[key] ?? '')}`,
  );
  report.quote(changes.join('\n'));
  const subject = `the ${listed(replaced)} of ${strong(nameOf(worktree))}`;
  if (!host.interactive || (await report.confirm(`Replace ${subject}?`))) return;
  throw new Failure('not_approved', 'Nothing was changed', {
    hint: `To replace ${subject}, run the same command with --yes`,
  });
}

/** A broken file is never overwritten, so no value in it can be lost. */
function readableContextFile({ path }: Worktree): Record<string, unknown> {
  try {
    return readContextFile(path) ?? {};
  } catch (error) {
    tolerate(error);
    return {};
  }
}
