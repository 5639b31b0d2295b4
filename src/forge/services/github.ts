// GitHub, through gh.
import { join } from 'node:path';
import type { PullRequestStatus } from '../../api/forge.ts';
import { xdgDirectory } from '../../platform/paths.ts';
import { type ForgeClient, followPages, type GraphQlAnswer, type GraphQlPage, PAGE_SIZE } from '../client.ts';
import { ownerInPath, sameForgePath } from '../repository.ts';
import type { CommitChecks, ForgeService, HeadBranch, HeadStatus } from './service.ts';

interface RestPull {
  number: number;
  html_url: string;
  title: string;
  draft?: boolean;
  state: string;
  base: { ref: string; repo?: RestRepository };
  head: { ref: string; repo: RestRepository | null };
}

interface RestRepository {
  name: string;
  owner: { login: string };
}

interface Commit {
  oid: string;
  statusCheckRollup: { state: string } | null;
}

interface Pull {
  number: number;
  url: string;
  state: 'OPEN' | 'MERGED' | 'CLOSED';
  isDraft: boolean;
  headRefOid: string;
  headRepositoryOwner: { login: string } | null;
  reviewDecision: string | null;
  mergeable: string;
  commits: { nodes: { commit: Commit }[] };
}

/** The answer to the query for statuses. The number in an alias is the index of a branch. */
interface StatusQuery {
  nameWithOwner?: string;
  defaultBranchRef?: { name: string } | null;
  [alias: `number${number}`]: Pull | null;
  [alias: `pulls${number}`]: GraphQlPage<Pull> | null;
  [alias: `ref${number}`]: { target: Commit } | null;
}

const FRAGMENTS = `
fragment C on Commit{oid statusCheckRollup{state}}
fragment P on PullRequest{number url state isDraft headRefOid headRepositoryOwner{login} reviewDecision mergeable
  commits(last:1){nodes{commit{...C}}}}`;

const CHECK_STATES: Record<string, CommitChecks['status']> = {
  SUCCESS: 'passed',
  PENDING: 'running',
  EXPECTED: 'running',
  FAILURE: 'failed',
  ERROR: 'failed',
};

const REVIEWS: Record<string, PullRequestStatus['review']> = {
  APPROVED: 'approved',
  CHANGES_REQUESTED: 'changes_requested',
  REVIEW_REQUIRED: 'review_required',
};

const STATES = { OPEN: 'open', MERGED: 'merged', CLOSED: 'closed' } as const;

const pathOf = ({ owner, name }: RestRepository): string => `${owner.login}/${name}`;

export const github: ForgeService = {
  name: 'github',
  title: 'GitHub',
  publicServer: 'github.com',
  program: {
    name: 'gh',
    hostVariable: 'GH_HOST',
    // GH_TOKEN is not among these, as gh sends that token to GitHub's own servers only.
    tokenVariables: ['GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'],
    env: () => ({ GH_PROMPT_DISABLED: '1', GH_NO_UPDATE_NOTIFIER: '1', GH_FORCE_TTY: undefined }),
  },
  loginFiles: (host) => [join(host.env.GH_CONFIG_DIR || join(xdgDirectory(host, 'CONFIG'), 'gh'), 'hosts.yml')],

  argumentPrefix: 'pr',
  urlSegment: 'pull',
  refPrefix: 'refs/pull/',

  async read(client, number) {
    const { host, path } = client.repository;
    const pull = await client.get<RestPull>(`repos/${path}/pulls/${number}`);
    if (!pull) return undefined;
    const source = pull.head.repo && pathOf(pull.head.repo);
    // The remote may spell the repository's path as it was before a transfer.
    const from = pull.base.repo && source === pathOf(pull.base.repo) ? path : source;
    return {
      number,
      url: pull.html_url,
      open: pull.state === 'open',
      base: pull.base.ref,
      head: pull.head.ref,
      source: from
        ? { path: from, sshUrl: `git@${host}:${from}.git`, httpUrl: `https://${host}/${from}.git` }
        : undefined,
    };
  },

  async listOpen(client) {
    const pulls = await client.list<RestPull>(
      `repos/${client.repository.path}/pulls?state=open&sort=updated&direction=desc`,
    );
    return pulls.map(({ number, html_url, title, head, draft }) => ({
      number,
      url: html_url,
      title,
      head: head.ref,
      isDraft: !!draft,
    }));
  },

  async findOpen(client, head) {
    const { pulls, source } = await currentNames(client, head);
    const pull = (
      await client.get<RestPull[]>(`${pulls}?${new URLSearchParams({ head: source, state: 'open' })}`)
    )?.[0];
    return pull && { number: pull.number, url: pull.html_url };
  },

  async create(client, head, request) {
    const { pulls, source } = await currentNames(client, head);
    const pull = await client.post<RestPull>(pulls, { ...request, head: source });
    return { number: pull.number, url: pull.html_url };
  },

  readStatuses,
};

async function readStatuses(client: ForgeClient, heads: readonly HeadBranch[]): Promise<HeadStatus[]> {
  const { host, path } = client.repository;
  const { data, errors } = await ask(client, `nameWithOwner defaultBranchRef{name} ${heads.map(fieldsFor).join('\n')}`);
  const currentPath = data.nameWithOwner ?? path;
  const withheld = errors.find((error) => error.path?.includes('statusCheckRollup') ?? true);
  const checksOf = (commit: Commit | undefined): Pick<CommitChecks, 'status' | 'reason'> => {
    const status = CHECK_STATES[commit?.statusCheckRollup?.state ?? ''];
    return !status && withheld ? { status: 'error', reason: withheld.message } : { status: status ?? 'no-ci' };
  };
  const statusOf = async (head: HeadBranch, index: number): Promise<HeadStatus> => {
    const isFork = !sameForgePath(head.path, path);
    // Forks often have a branch of the same name, such as `main`, so a pull request's owner must match too.
    const isOwn = (pull: Pull): boolean =>
      sameForgePath(pull.headRepositoryOwner?.login, ownerInPath(isFork ? head.path : currentPath));
    const named = await followPages(
      data[`pulls${index}`],
      async (after) =>
        (await ask(client, `pulls0:${pullsNamed(head.branch, `first:${PAGE_SIZE},${after}`)}`)).data.pulls0,
      (pulls) => pulls.some(isOwn) || (!isFork && head.branch === data.defaultBranchRef?.name),
    );
    const commit = isFork ? undefined : data[`ref${index}`]?.target;
    const url = `https://${host}/${currentPath}/commit/${commit?.oid}/checks`;
    return {
      pulls: [data[`number${index}`] ?? named.filter(isOwn)].flat().map((pull) => ({
        pr: pullRequestStatus(pull),
        checks: { sha: pull.headRefOid, url: `${pull.url}/checks`, ...checksOf(pull.commits.nodes[0]?.commit) },
      })),
      branch: commit && { sha: commit.oid, url, ...checksOf(commit) },
    };
  };
  return Promise.all(heads.map(statusOf));
}

/**
 * The API path for pull requests and the `owner:branch` of the head, under the repositories' current names. GitHub
 * redirects a transferred repository's old path, but accepts only the current owner in `owner:branch`.
 */
async function currentNames(client: ForgeClient, head: HeadBranch): Promise<{ pulls: string; source: string }> {
  const currentPath = async (path: string): Promise<string> =>
    (await client.get<{ full_name?: string }>(`repos/${path}`))?.full_name ?? path;
  const base = await currentPath(client.repository.path);
  const owner = ownerInPath(sameForgePath(head.path, client.repository.path) ? base : await currentPath(head.path));
  return { pulls: `repos/${base}/pulls`, source: `${owner}:${head.branch}` };
}

/** Queries the repository. Names are quoted as JSON strings, which are valid GraphQL strings too. */
function ask(client: ForgeClient, fields: string): Promise<GraphQlAnswer<StatusQuery>> {
  const [owner, name] = client.repository.path.split('/').map((part) => JSON.stringify(part));
  return client.query(`query{repository(owner:${owner},name:${name}){${fields}}}${FRAGMENTS}`);
}

function fieldsFor({ branch, number }: HeadBranch, index: number): string {
  if (number) return `number${index}:pullRequest(number:${number}){...P}`;
  return `pulls${index}:${pullsNamed(branch, 'first:10')}
    ref${index}:ref(qualifiedName:${JSON.stringify(`refs/heads/${branch}`)}){target{...C}}`;
}

function pullsNamed(branch: string, page: string): string {
  return `pullRequests(headRefName:${JSON.stringify(branch)},${page},orderBy:{field:UPDATED_AT,direction:DESC})
    {nodes{...P} pageInfo{hasNextPage endCursor}}`;
}

function pullRequestStatus(pull: Pull): PullRequestStatus {
  return {
    number: Number(pull.number),
    url: pull.url,
    state: pull.state === 'OPEN' && pull.isDraft ? 'draft' : STATES[pull.state],
    review: REVIEWS[pull.reviewDecision ?? ''],
    mergeable: pull.mergeable === 'UNKNOWN' ? undefined : pull.mergeable === 'MERGEABLE',
  };
}
