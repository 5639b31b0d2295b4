import type { Context } from '../context/context.ts';
import { printable } from '../core/text.ts';
import type { Repository } from '../git/repository.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { renderTemplate, UndefinedName } from '../template/render.ts';
import { readProject } from './config/read.ts';
import { portOf } from './ports.ts';
import { liveVariables, repositoryVariables, worktreeVariables } from './run/variables.ts';

/** The template variables that are the same for every worktree, kept because a list asks for each worktree in turn. */
const sharedVariables = new WeakMap<Repository, ReturnType<typeof repositoryVariables>>();

/**
 * The project's `[list] url`, rendered for the worktree. Undefined if there is no such key, or if its template needs a
 * value that the worktree does not have yet.
 */
export async function devServerUrl(context: Context, worktree: Worktree): Promise<string | undefined> {
  const { url } = await readProject(context);
  if (!url) return undefined;
  const { repo } = context;
  const shared = sharedVariables.get(repo) ?? repositoryVariables(repo);
  sharedVariables.set(repo, shared);
  const variables = { ...(await shared), ...worktreeVariables(repo, worktree, portOf(worktree)) };
  const live = await liveVariables(repo, variables, url.text);
  try {
    return printable(await renderTemplate(url.text, live, `list.url of ${url.file}`)).trim() || undefined;
  } catch (error) {
    if (error instanceof UndefinedName && error.variable.replace(/\..*/, '') in live) return undefined;
    throw error;
  }
}
