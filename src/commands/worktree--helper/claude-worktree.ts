import type { HelperTask } from '../../cli/helper-task.ts';
import { type Context, openContext } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { realPath, statOf } from '../../core/files.ts';
import { parseJsonFields } from '../../core/json.ts';
import { readInput, write } from '../../platform/streams.ts';
import { readRecord } from '../../state/records.ts';
import { TerminalReporter } from '../../terminal/reporter.ts';
import { enterWorktree } from '../../worktree/create/switch-or-create.ts';
import { locateExisting } from '../../worktree/locate.ts';
import { removeWorktrees } from '../../worktree/remove/remove.ts';

type Input = Partial<Record<'hook_event_name' | 'cwd' | 'name' | 'worktree_name' | 'worktree_path', string>>;

/** `claude-worktree`: Claude Code's WorktreeCreate and WorktreeRemove hooks, with the event on standard input. */
const claudeWorktree: HelperTask = async (hookHost) => {
  const input: Input = parseJsonFields(readInput().toString());
  const removing = input.hook_event_name === 'WorktreeRemove';
  const subject = removing ? input.worktree_path : (input.name ?? input.worktree_name);
  if (typeof subject !== 'string' || !subject) {
    const hint = 'To have Claude Code make its own worktrees, run git worktree-setup agent claude --no-worktrees';
    throw new Failure('usage', 'The hook was given no worktree', { hint });
  }
  const directory = [removing ? subject : undefined, input.cwd].find((path) => path && statOf(path));
  const host = { ...hookHost, cwd: realPath(directory ?? hookHost.cwd) };
  const context = await openContext({ host, report: new TerminalReporter(host), yes: false, hooks: true });
  if (removing) await remove(context, subject);
  else write(1, `${(await enterWorktree(context, { branch: subject, create: true })).worktree.path}\n`);
  return 0;
};

/**
 * Nobody watches this removal, so uncommitted work stops it. The branch is deleted only if this hook made it and it has
 * no new commits.
 */
async function remove(context: Context, path: string): Promise<void> {
  const { branch, worktree } = await locateExisting(context, path);
  const start = readRecord(context.repo, branch)?.forkPoint;
  await removeWorktrees(context, [path], { deleteBranch: start !== undefined && start === worktree?.head });
}

export default claudeWorktree;
