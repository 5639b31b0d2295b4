import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import { isValidBranchName, listRefs } from '../git/refs/refs.ts';
import { fetchRef } from '../git/remotes/fetch-ref.ts';
import { type RemoteAddress, remoteAddresses } from '../git/remotes/urls.ts';
import type { Repository } from '../git/repository.ts';
import type { Sha } from '../git/run.ts';
import { ForgeApi } from './client.ts';
import { type Forge, requireForge, samePath } from './find-forge.ts';
import { clientFor, followedNumber, headOf } from './head-branch.ts';
import type { PullRequestReference } from './parse-pull-request.ts';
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

/** Asks the forge and fetches. It makes no local branch. */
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

/** Throws if no remote is on a forge or its program is missing, so call it before anything is pushed. */
export async function connectToForge(context: Context, reference?: PullRequestReference): Promise<ForgeApi> {
  return new ForgeApi(context, await requireForge(context, reference));
}

/** For a branch that has been pushed. Returns its open pull request if it has one. */
export async function openPullRequest(
  context: Context,
  { branch, ...text }: { branch: string; base: string; title: string; body: string },
): Promise<PullRequestLink> {
  const api = await connectToForge(context);
  const client = clientFor(api.forge);
  const head = headOf(context.repo.config, api.forge, branch);
  return context.report.during(`Opening a pull request for ${strong(branch)}`, async () => {
    const followed = head.number ? await client.read(api, head.number) : undefined;
    // A branch that was entered under another name is pushed elsewhere, and that updates no pull request.
    if (followed?.open && followed.head === branch && samePath(followed.source?.path, head.path))
      return { number: followed.number, url: followed.url };
    return (await client.findOpen(api, head)) ?? client.create(api, head, text);
  });
}

async function planCheckout(context: Context, reference: PullRequestReference): Promise<CheckoutPlan> {
  const { repo, report } = context;
  const { number } = reference;
  const api = await connectToForge(context, reference);
  const { forge } = api;
  const client = clientFor(forge);
  const pull = await report.during(`Asking ${strong(forge.host)}`, () => client.read(api, number));
  if (!pull) {
    const message = `${forge.host}/${forge.path} has no pull request ${strong(String(number))} that you can see`;
    throw new Failure('unknown_pull_request', message, { hint: 'Check the number, or give its URL' });
  }

  const local = [...(await listRefs(repo.git, 'refs/heads/')).keys()];
  const byNumber = { pull, remote: forge.remote, ref: `${client.refPrefix}${number}/head` };
  const follower = local.find((name) => followedNumber(repo.config, forge, name) === number);
  if (follower) return { ...byNumber, branch: follower };

  const { head, source } = pull;
  const home = source && remoteOf(repo, forge, source.path);
  if (home && isValidBranchName(head) && !followedNumber(repo.config, forge, head)) {
    // A closed pull request's branch has often been deleted.
    return pull.open ? { pull, branch: head, remote: home, ref: `refs/heads/${head}` } : { ...byNumber, branch: head };
  }
  // A stranger chose the branch's name, so it is used only if no local branch or tag has it.
  if (source && (await isFree(repo, local, head))) {
    return { ...byNumber, branch: head, pushUrl: forge.ssh ? source.sshUrl : source.httpUrl };
  }
  const owned = source && `${source.path.replace(/\/.*/, '')}/${head}`;
  let branch = owned && (await isFree(repo, local, owned)) ? owned : `pr-${number}`;
  for (let count = 2; !(await isFree(repo, local, branch)); count++) branch = `pr-${number}-${count}`;
  return { ...byNumber, branch };
}

/**
 * The remote for a repository on the forge. The remote of a colleague's fork does not count, as its `main` is another
 * branch.
 */
function remoteOf({ config }: Repository, forge: Forge, path: string): string | undefined {
  if (samePath(path, forge.path)) return config.remotes().includes(forge.remote) ? forge.remote : undefined;
  const own = config.get('remote.pushDefault') ?? 'origin';
  // The address may begin with the server's own folder.
  const isThere = (address: RemoteAddress): boolean =>
    `/${address.path}`.toLowerCase().endsWith(`/${path.toLowerCase()}`);
  return remoteAddresses(config, own).some(isThere) ? own : undefined;
}

async function isFree({ refs, config }: Repository, local: readonly string[], name: string): Promise<boolean> {
  const folded = `${name.toLowerCase()}/`;
  const clashes = [...local, ...config.remotes(), 'refs', 'heads', 'tags', 'remotes']
    .map((other) => `${other.toLowerCase()}/`)
    .some((other) => other.startsWith(folded) || folded.startsWith(other));
  if (clashes || !isValidBranchName(name)) return false;
  const prefixes = ['refs/tags/', ...config.remotes().map((remote) => `refs/remotes/${remote}/`)];
  return !(await Promise.all(prefixes.map((prefix) => refs.resolve(prefix + name)))).some(Boolean);
}
