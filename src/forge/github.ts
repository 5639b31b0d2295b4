import type { PullRequestStatus } from '../api/forge.ts';
import { samePath } from './locate.ts';
import type { Checks, Head, HeadFacts, PlatformClient } from './platform.ts';

interface RestPull {
  number: number;
  html_url: string;
  title: string;
  draft?: boolean;
  state: string;
  base: { ref: string };
  head: { ref: string; repo: { name: string; owner: { login: string } } | null };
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

type Survey = Record<`number${number}`, Pull | null> &
  Record<`pulls${number}`, { nodes: Pull[] } | null> &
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
const qualified = ({ path, branch }: Head): string => `${ownerOf(path)}:${branch}`;
const statusOf = (commit: Commit | undefined): Checks['status'] =>
  CHECK_STATES[commit?.statusCheckRollup?.state ?? ''] ?? 'no-ci';

export const github: PlatformClient = {
  refPrefix: 'refs/pull/',

  async read(api, number) {
    const { host, path } = api.forge;
    const pull = await api.get<RestPull>(`repos/${path}/pulls/${number}`);
    if (!pull) return undefined;
    const from = pull.head.repo && `${pull.head.repo.owner.login}/${pull.head.repo.name}`;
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
    const pulls = await api.get<RestPull[]>(
      `repos/${api.forge.path}/pulls?state=open&sort=updated&direction=desc&per_page=100`,
    );
    return (pulls ?? []).map(({ number, html_url, title, head, draft }) => ({
      number,
      url: html_url,
      title,
      head: head.ref,
      isDraft: !!draft,
    }));
  },

  async findOpen(api, head) {
    const filter = new URLSearchParams({ head: qualified(head), state: 'open' });
    const pull = (await api.get<RestPull[]>(`repos/${api.forge.path}/pulls?${filter}`))?.[0];
    return pull && { number: pull.number, url: pull.html_url };
  },

  async create(api, head, text) {
    const pull = await api.post<RestPull>(`repos/${api.forge.path}/pulls`, { ...text, head: qualified(head) });
    return { number: pull.number, url: pull.html_url };
  },

  async survey(api, heads) {
    const { host, path } = api.forge;
    const [owner, name] = path.split('/').map((part) => JSON.stringify(part));
    const fields = heads.map((head, index) => fieldsFor(head, index)).join('\n');
    const answer = await api.query<Survey>(`query{repository(owner:${owner},name:${name}){${fields}}}${FRAGMENTS}`);
    return heads.map((head, index): HeadFacts => {
      // Other people's forks have branches of the same name.
      const own = answer[`pulls${index}`]?.nodes.filter((pull) =>
        samePath(pull.headRepositoryOwner?.login, ownerOf(head.path)),
      );
      const commit = samePath(head.path, path) ? answer[`ref${index}`]?.target : undefined;
      const url = `https://${host}/${path}/commit/${commit?.oid}/checks`;
      return {
        pulls: [answer[`number${index}`] ?? own ?? []].flat().map(describe),
        branch: commit && { sha: commit.oid, status: statusOf(commit), url },
      };
    });
  },
};

/** A JSON string is also a GraphQL string, so a branch's name stays text. */
function fieldsFor({ branch, number }: Head, index: number): string {
  if (number) return `number${index}:pullRequest(number:${number}){...P}`;
  const newest = 'first:10,orderBy:{field:UPDATED_AT,direction:DESC}';
  return `pulls${index}:pullRequests(headRefName:${JSON.stringify(branch)},${newest}){nodes{...P}}
    ref${index}:ref(qualifiedName:${JSON.stringify(`refs/heads/${branch}`)}){target{...C}}`;
}

function describe(pull: Pull): HeadFacts['pulls'][number] {
  return {
    pr: {
      number: Number(pull.number),
      url: pull.url,
      state: pull.state === 'OPEN' && pull.isDraft ? 'draft' : STATES[pull.state],
      review: REVIEWS[pull.reviewDecision ?? ''],
      mergeable: pull.mergeable === 'UNKNOWN' ? undefined : pull.mergeable === 'MERGEABLE',
    },
    checks: { sha: pull.headRefOid, status: statusOf(pull.commits.nodes[0]?.commit), url: `${pull.url}/checks` },
  };
}
