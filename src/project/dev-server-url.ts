import type { Context } from '../context/context.ts';
import { printable } from '../core/text.ts';
import type { Repository } from '../git/repository.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { renderTemplate, UndefinedName } from '../template/render.ts';
import { readProject } from './config/read.ts';
import { portOf } from './ports.ts';
import { liveVariables, repositoryFacts, worktreeFacts } from './run/variables.ts';

/** The template variables that are the same for every worktree, kept because a list asks for each worktree in turn. */
const sharedFacts = new WeakMap<Repository, ReturnType<typeof repositoryFacts>>();

/** The worktree's address by `[list] url`. Undefined without one, or while it needs a value that the worktree lacks. */
export async function devServerUrl(context: Context, worktree: Worktree): Promise<string | undefined> {
  const { url } = await readProject(context);
  if (!url) return undefined;
  const { repo } = context;
  const shared = sharedFacts.get(repo) ?? repositoryFacts(repo);
  sharedFacts.set(repo, shared);
  const facts = { ...(await shared), ...worktreeFacts(repo, worktree, portOf(worktree)) };
  const variables = await liveVariables(repo, facts, url.text);
  try {
    return printable(await renderTemplate(url.text, variables, `list.url of ${url.file}`)).trim() || undefined;
  } catch (error) {
    if (error instanceof UndefinedName && error.variable.replace(/\..*/, '') in variables) return undefined;
    throw error;
  }
}
