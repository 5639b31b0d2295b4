import type { Context } from '../context/context.ts';
import { connectToForge } from './find-forge.ts';
import type { OpenPullRequest } from './services/service.ts';

/**
 * The open pull requests, most recently changed first. `reference` names each as a `<branch>` argument, such as
 * `pr:12`.
 */
export async function listOpenPullRequests(context: Context): Promise<(OpenPullRequest & { reference: string })[]> {
  const { forge, client } = await connectToForge(context);
  const pulls = await forge.service.listOpen(client);
  return pulls.map((pull) => ({ ...pull, reference: `${forge.service.argumentPrefix}:${pull.number}` }));
}
