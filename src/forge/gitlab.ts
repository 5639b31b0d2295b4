import type { PullRequestStatus } from '../api/forge.ts';
import type { ForgeApi } from './api.ts';
import { samePath } from './locate.ts';
import type { Checks, Head, HeadFacts, PlatformClient } from './platform.ts';

interface RestRequest {
  iid: number;
  web_url: string;
  title: string;
  draft?: boolean;
  state: string;
  source_branch: string;
  target_branch: string;
  source_project_id: number | null;
}

interface RestProject {
  id: number;
  path_with_namespace: string;
  ssh_url_to_repo: string;
  http_url_to_repo: string;
}

interface Pipeline {
  status: string;
  path: string | null;
}

interface Request {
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
  headPipeline: Pipeline | null;
}

interface Survey {
  named?: { nodes: Request[] } | null;
  numbered?: { nodes: Request[] } | null;
  pipelines: { nodes: (Pipeline & { ref: string; sha: string })[] } | null;
}

const REQUEST_FIELDS = `nodes{iid webUrl state draft conflicts detailedMergeStatus diffHeadSha sourceBranch
  sourceProject{fullPath} approvedBy(first:1){nodes{id}} headPipeline{status path}}`;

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

const project = (pathOrId: string | number): string => `projects/${encodeURIComponent(pathOrId)}`;
const idOf = async (api: ForgeApi, path: string): Promise<number | undefined> =>
  (await api.get<RestProject>(project(path)))?.id;

export const gitlab: PlatformClient = {
  refPrefix: 'refs/merge-requests/',

  async read(api, number) {
    const request = await api.get<RestRequest>(`${project(api.forge.path)}/merge_requests/${number}`);
    if (!request) return undefined;
    const from = request.source_project_id ? await api.get<RestProject>(project(request.source_project_id)) : undefined;
    return {
      number,
      url: request.web_url,
      open: request.state === 'opened',
      base: request.target_branch,
      head: request.source_branch,
      source: from && { path: from.path_with_namespace, sshUrl: from.ssh_url_to_repo, httpUrl: from.http_url_to_repo },
    };
  },

  async listOpen(api) {
    const filter = 'state=opened&order_by=updated_at&per_page=100';
    const requests = await api.get<RestRequest[]>(`${project(api.forge.path)}/merge_requests?${filter}`);
    return (requests ?? []).map(({ iid, web_url, title, source_branch, draft }) => ({
      number: iid,
      url: web_url,
      title,
      head: source_branch,
      isDraft: !!draft,
    }));
  },

  async findOpen(api, head) {
    const filter = new URLSearchParams({ source_branch: head.branch, state: 'opened' });
    const requests = (await api.get<RestRequest[]>(`${project(api.forge.path)}/merge_requests?${filter}`)) ?? [];
    const source = requests.length > 0 ? await idOf(api, head.path) : undefined;
    const request = requests.find(({ source_project_id }) => source_project_id === source);
    return request && { number: request.iid, url: request.web_url };
  },

  async create(api, head, { base, title, body }) {
    const { path } = api.forge;
    const request = await api.post<RestRequest>(`${project(head.path)}/merge_requests`, {
      source_branch: head.branch,
      target_branch: base,
      target_project_id: samePath(head.path, path) ? undefined : await idOf(api, path),
      title,
      description: body,
    });
    return { number: request.iid, url: request.web_url };
  },

  async survey(api, heads) {
    const { host, path } = api.forge;
    const { named, numbered, pipelines } = await api.query<Survey>(surveyQuery(path, heads));
    return heads.map((head): HeadFacts => {
      const requests = head.number
        ? numbered?.nodes.filter(({ iid }) => Number(iid) === head.number)
        : named?.nodes.filter(
            ({ sourceBranch, sourceProject }) =>
              sourceBranch === head.branch && samePath(sourceProject?.fullPath, head.path),
          );
      const pipeline = samePath(head.path, path) ? pipelines?.nodes.find(({ ref }) => ref === head.branch) : undefined;
      return {
        pulls: (requests ?? []).map((request) => ({
          pr: describe(request),
          checks: checksOf(host, request.diffHeadSha, request.headPipeline),
        })),
        branch: pipeline && checksOf(host, pipeline.sha, pipeline),
      };
    });
  },
};

function surveyQuery(path: string, heads: readonly Head[]): string {
  const requests = (alias: string, filter: string, values: string[]): string =>
    values.length === 0
      ? ''
      : `${alias}:mergeRequests(${filter}:${JSON.stringify(values)},sort:UPDATED_DESC,first:100){${REQUEST_FIELDS}}`;
  const branches = heads.flatMap(({ branch, number }) => (number ? [] : branch));
  const numbers = heads.flatMap(({ number }) => (number ? String(number) : []));
  return `query{project(fullPath:${JSON.stringify(path)}){
    ${requests('named', 'sourceBranches', branches)} ${requests('numbered', 'iids', numbers)}
    pipelines(scope:BRANCHES,first:100){nodes{ref sha status path}}}}`;
}

function checksOf(host: string, sha: string, pipeline: Pipeline | null): Checks {
  if (!pipeline) return { sha, status: 'no-ci' };
  const url = pipeline.path ? `https://${host}${pipeline.path}` : undefined;
  return { sha, status: PIPELINE_ENDS[pipeline.status] ?? 'running', url };
}

function describe({
  iid,
  webUrl,
  state,
  draft,
  conflicts,
  detailedMergeStatus,
  approvedBy,
}: Request): PullRequestStatus {
  const status = detailedMergeStatus ?? 'UNCHECKED';
  return {
    number: Number(iid),
    url: webUrl,
    state: state === 'merged' || state === 'closed' ? state : draft ? 'draft' : 'open',
    review: REVIEWS[status] ?? (approvedBy?.nodes.length ? 'approved' : undefined),
    mergeable: !conflicts && ['UNCHECKED', 'CHECKING', 'PREPARING'].includes(status) ? undefined : !conflicts,
  };
}
