import type { PullRequestStatus } from '../../api/forge.ts';
import { type ForgeApi, followPages, PAGE_SIZE, type Page } from '../client.ts';
import { samePath } from '../find-forge.ts';
import type { Checks, Head, HeadFacts, PlatformClient } from './service.ts';

interface RestRequest {
  iid: number;
  web_url: string;
  title: string;
  draft?: boolean;
  state: string;
  source_branch: string;
  target_branch: string;
  source_project_id: number | null;
  target_project_id: number;
}

interface RestProject {
  id: number;
  path_with_namespace: string;
  ssh_url_to_repo: string;
  http_url_to_repo: string;
  web_url: string;
}

interface CiPipeline {
  status: string;
  path: string | null;
}

type BranchPipeline = CiPipeline & { ref: string; sha: string };

interface MergeRequest {
  iid: string;
  webUrl: string;
  state: string;
  draft: boolean;
  conflicts: boolean;
  detailedMergeStatus: string | null;
  diffHeadSha: string;
  sourceBranch: string;
  sourceProject: { fullPath: string } | null;
  approvedBy: { nodes: unknown[] } | null;
  headPipeline: CiPipeline | null;
}

interface Survey {
  named?: Page<MergeRequest> | null;
  numbered?: Page<MergeRequest> | null;
  pipelines?: Page<BranchPipeline> | null;
  userPermissions?: { readCommitStatus: boolean };
}

interface Surveyed {
  named: MergeRequest[];
  numbered: MergeRequest[];
  pipelines: BranchPipeline[];
  /** Why pipelines cannot be read. */
  hidden: string | undefined;
}

const REQUEST_FIELDS = `iid webUrl state draft conflicts detailedMergeStatus diffHeadSha sourceBranch
  sourceProject{fullPath} approvedBy(first:1){nodes{id}} headPipeline{status path}`;

/** Every other status is a stage on the way. */
const PIPELINE_ENDS: Record<string, Checks['status']> = {
  SUCCESS: 'passed',
  FAILED: 'failed',
  CANCELED: 'failed',
  SKIPPED: 'no-ci',
};

const REVIEWS: Record<string, PullRequestStatus['review']> = {
  NOT_APPROVED: 'review_required',
  REQUESTED_CHANGES: 'changes_requested',
};

/** Glab fills this in from the remote's address, without the server's own folder. */
const PROJECT = 'projects/:fullpath';

export const gitlab: PlatformClient = {
  refPrefix: 'refs/merge-requests/',

  async read(api, number) {
    const request = await api.get<RestRequest>(`${PROJECT}/merge_requests/${number}`);
    if (!request) return undefined;
    const { source_project_id: sourceId, target_project_id: targetId } = request;
    const from = sourceId ? await api.get<RestProject>(`projects/${sourceId}`) : undefined;
    return {
      number,
      url: request.web_url,
      open: request.state === 'opened',
      base: request.target_branch,
      head: request.source_branch,
      source: from && {
        path: sourceId === targetId ? api.forge.path : from.path_with_namespace,
        sshUrl: from.ssh_url_to_repo,
        httpUrl: from.http_url_to_repo,
      },
    };
  },

  async listOpen(api) {
    const requests = await api.list<RestRequest>(`${PROJECT}/merge_requests?state=opened&order_by=updated_at`);
    return requests.map(({ iid, web_url, title, source_branch, draft }) => ({
      number: iid,
      url: web_url,
      title,
      head: source_branch,
      isDraft: !!draft,
    }));
  },

  async findOpen(api, head) {
    const filter = new URLSearchParams({ source_branch: head.branch, state: 'opened' });
    const requests = await api.list<RestRequest>(`${PROJECT}/merge_requests?${filter}`);
    const source = requests.length > 0 ? await projectOf(api.at(head.path)) : undefined;
    const request = requests.find(({ source_project_id }) => source_project_id === source?.id);
    return request && { number: request.iid, url: request.web_url };
  },

  async create(api, head, { base, title, body }) {
    // By id, as GitLab redirects a transferred project's old path only for reading.
    const target = await projectOf(api);
    const source = samePath(head.path, api.forge.path) ? target : await projectOf(api.at(head.path));
    const request = await api.post<RestRequest>(`projects/${source.id}/merge_requests`, {
      source_branch: head.branch,
      target_branch: base,
      target_project_id: target.id,
      title,
      description: body,
    });
    return { number: request.iid, url: request.web_url };
  },

  async survey(api, heads) {
    const target = await projectOf(api);
    const sources = new Map([[api.forge.path, target.path_with_namespace]]);
    for (const { path } of heads) {
      if (!sources.has(path))
        sources.set(path, (await api.at(path).get<RestProject>(PROJECT))?.path_with_namespace ?? path);
    }
    const { named, numbered, pipelines, hidden } = await askAbout(api, target, heads);
    const checksOf = (sha: string, pipeline: CiPipeline | null): Checks => {
      if (!pipeline) return hidden ? { sha, status: 'error', reason: hidden } : { sha, status: 'no-ci' };
      const url = pipeline.path ? new URL(pipeline.path, target.web_url).href : undefined;
      return { sha, status: PIPELINE_ENDS[pipeline.status] ?? 'running', url };
    };
    return heads.map((head): HeadFacts => {
      const isOwn = ({ sourceBranch, sourceProject }: MergeRequest): boolean =>
        sourceBranch === head.branch && samePath(sourceProject?.fullPath, sources.get(head.path));
      const requests = head.number ? numbered.filter(({ iid }) => Number(iid) === head.number) : named.filter(isOwn);
      const pipeline = samePath(head.path, api.forge.path) && pipelines.find(({ ref }) => ref === head.branch);
      return {
        pulls: requests.map((each) => ({ pr: describe(each), checks: checksOf(each.diffHeadSha, each.headPipeline) })),
        branch: pipeline ? checksOf(pipeline.sha, pipeline) : undefined,
      };
    });
  },
};

async function projectOf(api: ForgeApi): Promise<RestProject> {
  const project = await api.get<RestProject>(PROJECT);
  if (!project) throw api.hidden();
  return project;
}

/** One query, and one more for each further page that matters. */
async function askAbout(api: ForgeApi, project: RestProject, heads: readonly Head[]): Promise<Surveyed> {
  const branches = heads.flatMap(({ branch, number }) => (number ? [] : branch));
  const numbers = heads.flatMap(({ number }) => (number ? String(number) : []));
  const page = (call: string, fields: string, after: string): string =>
    `${call},first:${PAGE_SIZE},${after}){nodes{${fields}} pageInfo{hasNextPage endCursor}}`;
  const requests = (alias: string, filter: string, values: string[], after: string): string =>
    values.length === 0
      ? ''
      : page(`${alias}:mergeRequests(${filter}:${JSON.stringify(values)},sort:UPDATED_DESC`, REQUEST_FIELDS, after);
  const named = (after = ''): string => requests('named', 'sourceBranches', branches, after);
  const numbered = (after = ''): string => requests('numbered', 'iids', numbers, after);
  const pipelines = (after = ''): string => page('pipelines(scope:BRANCHES', 'ref sha status path', after);
  const ask = (fields: string) =>
    api.query<Survey>(`query{project(fullPath:${JSON.stringify(project.path_with_namespace)}){${fields}}}`);

  const { data, errors } = await ask(`${named()} ${numbered()} ${pipelines()} userPermissions{readCommitStatus}`);
  const isHidden = data.pipelines === null || data.userPermissions?.readCommitStatus === false;
  const pushed = heads.filter(({ isPushed, number }) => isPushed && !number);
  return {
    named: await followPages(data.named, async (after) => (await ask(named(after))).data.named),
    numbered: await followPages(data.numbered, async (after) => (await ask(numbered(after))).data.numbered),
    pipelines: await followPages(
      data.pipelines,
      async (after) => (await ask(pipelines(after))).data.pipelines,
      (found) => pushed.every(({ branch }) => found.some(({ ref }) => ref === branch)),
    ),
    hidden: errors[0]?.message ?? (isHidden ? 'Your login may not read pipelines' : undefined),
  };
}

function describe({
  iid,
  webUrl,
  state,
  draft,
  conflicts,
  detailedMergeStatus,
  approvedBy,
}: MergeRequest): PullRequestStatus {
  const status = detailedMergeStatus ?? 'UNCHECKED';
  return {
    number: Number(iid),
    url: webUrl,
    state: state === 'merged' || state === 'closed' ? state : draft ? 'draft' : 'open',
    review: REVIEWS[status] ?? (approvedBy?.nodes.length ? 'approved' : undefined),
    mergeable: !conflicts && ['UNCHECKED', 'CHECKING', 'PREPARING'].includes(status) ? undefined : !conflicts,
  };
}
