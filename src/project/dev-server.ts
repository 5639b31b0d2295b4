import type { Worktree } from '../git/worktrees.ts';
import type { Context } from '../state/context.ts';
import { readProject } from './config.ts';
import { renderTemplate, UndefinedName } from './template.ts';
import { factsOf, liveVariables } from './variables.ts';

/** The worktree's address by `[list] url`. Undefined without one, or while it needs a value that the worktree lacks. */
export async function devServerUrl(context: Context, worktree: Worktree): Promise<string | undefined> {
  const { url } = await readProject(context);
  if (!url) return undefined;
  const variables = await liveVariables(context.repo, await factsOf(context, worktree, false));
  try {
    return (await renderTemplate(url.text, variables, `list.url of ${url.file}`)).trim() || undefined;
  } catch (error) {
    if (error instanceof UndefinedName && error.variable.replace(/\..*/, '') in variables) return undefined;
    throw error;
  }
}
