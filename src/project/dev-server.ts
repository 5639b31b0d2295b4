import type { Worktree } from '../git/worktrees.ts';
import type { Context } from '../state/context.ts';
import { readProject } from './config.ts';
import { renderTemplate } from './template.ts';
import { factsOf, liveVariables } from './variables.ts';

/** The worktree's address by `[list] url`. Undefined without one, or while it needs a value that the worktree lacks. */
export async function devServerUrl(context: Context, worktree: Worktree): Promise<string | undefined> {
  const { url } = await readProject(context);
  if (!url) return undefined;
  const facts = await factsOf(context, worktree, /\bport\b/.test(url.text));
  const needed = [...url.text.matchAll(/\{\{\s*(branch|vars\.\w+)\b(?![^}]*default)/g)].map(([, name = '']) => name);
  const isMissing = (name: string): boolean =>
    (name === 'branch' ? facts.branch : facts.vars[name.slice('vars.'.length)]) === undefined;
  if (needed.some(isMissing) && !url.text.includes('{%')) return undefined;
  return (
    (await renderTemplate(url.text, await liveVariables(context.repo, facts), `list.url of ${url.file}`)).trim() ||
    undefined
  );
}
