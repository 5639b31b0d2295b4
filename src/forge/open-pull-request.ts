import type { Context } from '../context/context.ts';
import { strong } from '../core/text.ts';
import { headBranchOf } from './branch-on-forge.ts';
import { connectToForge } from './find-forge.ts';
import { sameForgePath } from './repository.ts';
import type { NewPullRequest, PullRequestLink } from './services/service.ts';

/** Opens a pull request for a branch that has been pushed, or returns the open pull request that the branch has. */
export async function openPullRequest(
  context: Context,
  { branch, ...request }: NewPullRequest & { branch: string },
): Promise<PullRequestLink> {
  const { forge, client } = await connectToForge(context);
  const { service } = forge;
  const head = headBranchOf(context.repo.config, forge, branch);
  return context.report.during(`Opening a pull request for ${strong(branch)}`, async () => {
    const tracked = head.number ? await service.read(client, head.number) : undefined;
    // The tracked pull request counts only if the push went to its own branch. If it was checked out under another
    // name, the push has not updated it.
    if (tracked?.open && tracked.head === branch && sameForgePath(tracked.source?.path, head.path))
      return { number: tracked.number, url: tracked.url };
    return (await service.findOpen(client, head)) ?? service.create(client, head, request);
  });
}
