import type { PullRequestStatus } from '../../api/forge.ts';
import { type ForgeApi, followPages, PAGE_SIZE, type Page, type QueryAnswer } from '../client.ts';
import { samePath } from '../find-forge.ts';
import type { Checks, Head, HeadFacts, PlatformClient } from './service.ts';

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

type Survey = { nameWithOwner?: string; defaultBranchRef?: { name: string } | null } & Record<
  `number${number}`,
  Pull | null
> &
  Record<`pulls${number}`, Page<Pull> | null> &
  Record<`ref${number}`, { target: Commit } | null>;

const FRAGMENTS = `
fragment C on Commit{oid statusCheckRollup{state}}
fragment P on PullRequest{number url state isDraft headRefOid headRepositoryOwner{login} reviewDecision mergeable
  commits(last:1){nodes{commit{...C}}}}`;

const CHECK_STATES: Record<string, Checks['status']> = {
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

const ownerOf = (path: string): string => path.replace(/\/.*/, '');
const pathOf = ({ owner, name }: RestRepository): string => `${owner.login}/${name}`;

export const github: PlatformClient = {
  refPrefix: 'refs/pull/',

  async read(api, number) {
    const { host, path } = api.forge;
    const pull = await api.get<RestPull>(`repos/${path}/pulls/${number}`);
    if (!pull) return undefined;
    const source = pull.head.repo && pathOf(pull.head.repo);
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

  async listOpen(api) {
    const pulls = await api.list<RestPull>(`repos/${api.forge.path}/pulls?state=open&sort=updated&direction=desc`);
    return pulls.map(({ number, html_url, title, head, draft }) => ({
      number,
      url: html_url,
      title,
      head: head.ref,
      isDraft: !!draft,
    }));
  },

  async findOpen(api, head) {
    const { pulls, source } = await presentNames(api, head);
    const pull = (await api.get<RestPull[]>(`${pulls}?${new URLSearchParams({ head: source, state: 'open' })}`))?.[0];
    return pull && { number: pull.number, url: pull.html_url };
  },

  async create(api, head, text) {
    const { pulls, source } = await presentNames(api, head);
    const pull = await api.post<RestPull>(pulls, { ...text, head: source });
    return { number: pull.number, url: pull.html_url };
  },

  async survey(api, heads) {
    const { host, path } = api.forge;
    const { data, errors } = await ask(api, `nameWithOwner defaultBranchRef{name} ${heads.map(fieldsFor).join('\n')}`);
    const presentPath = data.nameWithOwner ?? path;
    const withheld = errors.find((error) => error.path?.includes('statusCheckRollup') ?? true);
    const checksOf = (commit: Commit | undefined): Pick<Checks, 'status' | 'reason'> => {
      const status = CHECK_STATES[commit?.statusCheckRollup?.state ?? ''];
      return !status && withheld ? { status: 'error', reason: withheld.message } : { status: status ?? 'no-ci' };
    };
    const factsOf = async (head: Head, index: number): Promise<HeadFacts> => {
      const isFork = !samePath(head.path, path);
      // Other people's forks have branches of the same name, above all of the default branch's name.
      const isOwn = (pull: Pull): boolean =>
        samePath(pull.headRepositoryOwner?.login, ownerOf(isFork ? head.path : presentPath));
      const named = await followPages(
        data[`pulls${index}`],
        async (after) =>
          (await ask(api, `pulls0:${pullsNamed(head.branch, `first:${PAGE_SIZE},${after}`)}`)).data.pulls0,
        (pulls) => pulls.some(isOwn) || (!isFork && head.branch === data.defaultBranchRef?.name),
      );
      const commit = isFork ? undefined : data[`ref${index}`]?.target;
      const url = `https://${host}/${presentPath}/commit/${commit?.oid}/checks`;
      return {
        pulls: [data[`number${index}`] ?? named.filter(isOwn)].flat().map((pull) => ({
          pr: describe(pull),
          checks: { sha: pull.headRefOid, url: `${pull.url}/checks`, ...checksOf(pull.commits.nodes[0]?.commit) },
        })),
        branch: commit && { sha: commit.oid, url, ...checksOf(commit) },
      };
    };
    return Promise.all(heads.map(factsOf));
  },
};

/** GitHub redirects a transferred repository's old name, but takes only the present owner before a branch's name. */
async function presentNames(api: ForgeApi, head: Head): Promise<{ pulls: string; source: string }> {
  const present = async (path: string): Promise<string> =>
    (await api.get<{ full_name?: string }>(`repos/${path}`))?.full_name ?? path;
  const base = await present(api.forge.path);
  const owner = ownerOf(samePath(head.path, api.forge.path) ? base : await present(head.path));
  return { pulls: `repos/${base}/pulls`, source: `${owner}:${head.branch}` };
}

/** A JSON string is also a GraphQL string, so a name stays text. */
function ask(api: ForgeApi, fields: string): Promise<QueryAnswer<Survey>> {
  const [owner, name] = api.forge.path.split('/').map((part) => JSON.stringify(part));
  return api.query(`query{repository(owner:${owner},name:${name}){${fields}}}${FRAGMENTS}`);
}

function fieldsFor({ branch, number }: Head, index: number): string {
  if (number) return `number${index}:pullRequest(number:${number}){...P}`;
  return `pulls${index}:${pullsNamed(branch, 'first:10')}
    ref${index}:ref(qualifiedName:${JSON.stringify(`refs/heads/${branch}`)}){target{...C}}`;
}

function pullsNamed(branch: string, page: string): string {
  return `pullRequests(headRefName:${JSON.stringify(branch)},${page},orderBy:{field:UPDATED_AT,direction:DESC})
    {nodes{...P} pageInfo{hasNextPage endCursor}}`;
}

function describe(pull: Pull): PullRequestStatus {
  return {
    number: Number(pull.number),
    url: pull.url,
    state: pull.state === 'OPEN' && pull.isDraft ? 'draft' : STATES[pull.state],
    review: REVIEWS[pull.reviewDecision ?? ''],
    mergeable: pull.mergeable === 'UNKNOWN' ? undefined : pull.mergeable === 'MERGEABLE',
  };
}
