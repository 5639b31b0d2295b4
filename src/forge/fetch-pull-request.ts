import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import { listRefs } from '../git/refs/list-refs.ts';
import { isValidBranchName } from '../git/refs/valid-name.ts';
import { fetchRef } from '../git/remotes/fetch.ts';
import { type RemoteAddress, remoteAddresses } from '../git/remotes/urls.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import { trackedPullRequest } from './branch-on-forge.ts';
import { connectToForge, type Forge } from './find-forge.ts';
import type { PullRequestReference } from './parse-pull-request.ts';
import { ownerInPath, sameForgePath } from './repository.ts';
import type { PullRequest, PullRequestLink } from './services/service.ts';

export interface FetchedPullRequest extends PullRequestLink {
  branch: string;
  tip: Sha;
  base: string;
  /** What to set under `branch.<branch>`, if the caller makes that branch. */
  config: [name: string, value: string][];
}

/** Where a pull request's commits come from, and the local branch for them. */
interface CheckoutPlan {
  pull: PullRequest;
  branch: string;
  remote: string;
  ref: string;
  pushUrl?: string;
}

/** Asks the forge where a pull request's commits are, and fetches them. No local branch is made. */
export async function fetchPullRequest(context: Context, reference: PullRequestReference): Promise<FetchedPullRequest> {
  const { repo, report } = context;
  const { pull, branch, remote, ref, pushUrl } = await planCheckout(context, reference);
  const keepAs = ref.startsWith('refs/heads/') ? `refs/remotes/${remote}/${pull.head}` : undefined;
  const tip = await report.during(`Fetching ${strong(pull.url)}`, () => fetchRef(repo.git, remote, ref, keepAs));
  const config = Object.entries({ remote, merge: ref, ...(pushUrl ? { pushRemote: pushUrl } : {}) });
  return { branch, tip, base: pull.base, number: pull.number, url: pull.url, config };
}

/** The name that a pull request's local branch has, or would have. */
export async function pullRequestBranch(context: Context, reference: PullRequestReference): Promise<string> {
  return (await planCheckout(context, reference)).branch;
}

async function planCheckout(context: Context, reference: PullRequestReference): Promise<CheckoutPlan> {
  const { repo, report } = context;
  const { number } = reference;
  const { forge, client } = await connectToForge(context, reference);
  const pull = await report.during(`Asking ${strong(forge.host)}`, () => forge.service.read(client, number));
  if (!pull) {
    const message = `${forge.host}/${forge.path} has no pull request ${strong(String(number))} that you can see`;
    throw new Failure('unknown_pull_request', message, { hint: 'Check the number, or give its URL' });
  }

  const local = [...(await listRefs(repo.git, 'refs/heads/')).keys()];
  const fromPullRef = { pull, remote: forge.remote, ref: `${forge.service.refPrefix}${number}/head` };
  const tracking = local.find((name) => trackedPullRequest(repo.config, forge, name) === number);
  if (tracking) return { ...fromPullRef, branch: tracking };

  const { head, source } = pull;
  const sourceRemote = source && remoteOf(repo, forge, source.path);
  if (sourceRemote && isValidBranchName(head) && !trackedPullRequest(repo.config, forge, head)) {
    // A closed pull request's branch has often been deleted.
    return pull.open
      ? { pull, branch: head, remote: sourceRemote, ref: `refs/heads/${head}` }
      : { ...fromPullRef, branch: head };
  }
  // A stranger chose the branch's name, so it is used only if no branch, tag or remote has that name.
  if (source && (await isFree(repo, local, head))) {
    return { ...fromPullRef, branch: head, pushUrl: forge.ssh ? source.sshUrl : source.httpUrl };
  }
  const withOwner = source && `${ownerInPath(source.path)}/${head}`;
  let branch = withOwner && (await isFree(repo, local, withOwner)) ? withOwner : `pr-${number}`;
  for (let count = 2; !(await isFree(repo, local, branch)); count++) branch = `pr-${number}-${count}`;
  return { ...fromPullRef, branch };
}

/**
 * The remote for the repository at `path`, if that is the base repository or the one that the user pushes to. A
 * colleague's fork does not count even if it has a remote, as the fork's `main` is not the local `main`.
 */
function remoteOf({ config }: Repository, forge: Forge, path: string): string | undefined {
  if (sameForgePath(path, forge.path)) return config.remotes().includes(forge.remote) ? forge.remote : undefined;
  const own = config.get('remote.pushDefault') ?? 'origin';
  // Only the end of the path is compared, as a server may be installed under a prefix such as `/gitlab`.
  const isThere = (address: RemoteAddress): boolean =>
    `/${address.path}`.toLowerCase().endsWith(`/${path.toLowerCase()}`);
  return remoteAddresses(config, own).some(isThere) ? own : undefined;
}

/** Whether a new branch of that name would clash with no branch, tag or remote. */
async function isFree({ refs, config }: Repository, local: readonly string[], name: string): Promise<boolean> {
  const folded = `${name.toLowerCase()}/`;
  const clashes = [...local, ...config.remotes(), 'refs', 'heads', 'tags', 'remotes']
    .map((other) => `${other.toLowerCase()}/`)
    .some((other) => other.startsWith(folded) || folded.startsWith(other));
  if (clashes || !isValidBranchName(name)) return false;
  const prefixes = ['refs/tags/', ...config.remotes().map((remote) => `refs/remotes/${remote}/`)];
  return !(await Promise.all(prefixes.map((prefix) => refs.resolve(prefix + name)))).some(Boolean);
}
