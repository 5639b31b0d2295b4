import type { Context } from '../context/context.ts';
import { clientFor } from './heads.ts';
import type { OpenPullRequest } from './platform.ts';
import { connectToForge } from './pull-requests.ts';

/**
 * The open pull requests, most recently changed first. `reference` names each as a `<branch>` argument, such as
 * `pr:12`.
 */
export async function listOpenPullRequests(context: Context): Promise<(OpenPullRequest & { reference: string })[]> {
  const api = await connectToForge(context);
  const prefix = api.forge.platform === 'github' ? 'pr' : 'mr';
  return (await clientFor(api.forge).listOpen(api)).map((pull) => ({ ...pull, reference: `${prefix}:${pull.number}` }));
}
