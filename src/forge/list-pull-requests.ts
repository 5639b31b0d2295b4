import type { Context } from '../context/context.ts';
import { connectToForge } from './fetch-pull-request.ts';
import { clientFor } from './head-branch.ts';
import type { OpenPullRequest } from './services/service.ts';

/**
 * The open pull requests, most recently changed first. `reference` names each as a `<branch>` argument, such as
 * `pr:12`.
 */
export async function listOpenPullRequests(context: Context): Promise<(OpenPullRequest & { reference: string })[]> {
  const api = await connectToForge(context);
  const prefix = api.forge.platform === 'github' ? 'pr' : 'mr';
  return (await clientFor(api.forge).listOpen(api)).map((pull) => ({ ...pull, reference: `${prefix}:${pull.number}` }));
}
