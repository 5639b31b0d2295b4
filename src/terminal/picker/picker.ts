// Asks the user which worktree a command is for.
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { isValidBranchName } from '../../git/refs/valid-name.ts';
import type { Entry } from '../../overview/list/entry.ts';
import { readEntries } from '../../overview/list/read-entries.ts';
import { holdingWarnings } from '../held-warnings.ts';
import { withScreen } from '../toolkit/screen.ts';
import { PickerScreen } from './picker-screen.ts';

/** Offers worktrees, local and remote branches, and on request open pull requests. `name` is a `<branch>` argument. */
export function pickWorktree(
  context: Context,
  { pullRequests = false } = {},
): Promise<{ name: string; create: boolean }> {
  const keys = { enter: 'switch', 'ctrl-o': 'create', 'ctrl-r': 'pull requests' };
  return withPicker(context, 'Switch to', keys, async (picker, entries) => {
    const { choices, selection } = picker;
    choices.add(entries);
    picker.load(choices.addBranches());
    if (pullRequests) picker.loadPullRequests();
    for (;;) {
      const key = await picker.nextKey();
      const typed = picker.query.trim();
      if (key === 'enter') await picker.finishLoading();
      if (key === 'enter' && selection.current) return { name: selection.current.name, create: false };
      if (key === 'ctrl-o' && isValidBranchName(typed)) return { name: typed, create: true };
      if (key === 'ctrl-o') picker.tell(typed ? 'That is not a valid branch name' : "Type the new branch's name first");
      if (key === 'ctrl-r') picker.loadPullRequests();
    }
  });
}

/** Returns the marked worktrees, or else the worktree under the cursor, as `<branch>` arguments. */
export function pickWorktreesToRemove(context: Context): Promise<string[]> {
  return withPicker(context, 'Remove', { tab: 'mark', enter: 'remove' }, async (picker, entries) => {
    const { choices, marked, selection } = picker;
    const removable = entries.filter(({ worktree, isMain }) => worktree && !isMain);
    if (removable.length === 0) {
      throw new Failure('no_worktree', 'There is no worktree to remove', { hint: 'The main worktree always stays' });
    }
    choices.add(removable);
    for (;;) {
      const key = await picker.nextKey();
      const { current } = selection;
      const chosen = current && marked.size === 0 ? [current] : removable.filter(({ id }) => marked.has(id));
      // A path names exactly one worktree, but two worktrees can have the same branch.
      if (key === 'enter' && chosen.length > 0) return chosen.map(({ row, name }) => row.path ?? name);
      if (key === 'tab' && current) {
        if (!marked.delete(current.id)) marked.add(current.id);
        selection.handle('down');
      }
    }
  });
}

function withPicker<T>(
  outer: Context,
  prompt: string,
  keys: Record<string, string>,
  work: (picker: PickerScreen, worktrees: Entry[]) => Promise<T>,
): Promise<T> {
  return holdingWarnings(outer.report, (report) =>
    withScreen(outer.host, 'Name a branch. To see them, run git worktree-list', async (screen) => {
      const context = { ...outer, report, host: { ...outer.host, signal: screen.signal } };
      const worktrees = await readEntries(context);
      return work(new PickerScreen(context, screen, prompt, keys), worktrees);
    }),
  );
}
