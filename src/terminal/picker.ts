import { interruption } from '../core/failure.ts';
import { printable } from '../core/text.ts';
import { nameOf } from '../git/worktrees.ts';
import type { Context } from '../state/context.ts';
import { withScreen } from './screen.ts';

/** `name` is a `<branch>` argument. */
export async function pickWorktree(context: Context): Promise<{ name: string; create: boolean }> {
  return { name: await pick(context), create: false };
}

export async function pickWorktreesToRemove(context: Context): Promise<string[]> {
  return [await pick(context)];
}

async function pick({ host, repo }: Context): Promise<string> {
  const names = (await repo.worktrees()).map(nameOf);
  return withScreen(host, 'Name a branch; git worktree-list shows them', async (screen) => {
    let cursor = 0;
    screen.show(() => names.map((name, index) => `${index === cursor ? '›' : ' '} ${printable(name)}`));
    for (;;) {
      const { name } = await screen.nextKey();
      const chosen = names[cursor];
      if (name === 'escape') throw interruption();
      if (name === 'enter' && chosen) return chosen;
      if (name === 'up') cursor = Math.max(0, cursor - 1);
      if (name === 'down') cursor = Math.min(names.length - 1, cursor + 1);
    }
  });
}
