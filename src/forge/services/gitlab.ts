// GitLab, through glab.
import { join } from 'node:path';
import type { PullRequestStatus } from '../../api/forge.ts';
import { macosConfigDirectory, xdgDirectory } from '../../platform/paths.ts';
import { type ForgeClient, followPages, type GraphQlPage, PAGE_SIZE } from '../client.ts';
import { sameForgePath } from '../repository.ts';
import type { CommitChecks, ForgeService, HeadBranch, HeadStatus } from './service.ts';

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

interface StatusQuery {
  named?: GraphQlPage<MergeRequest> | null;
  numbered?: GraphQlPage<MergeRequest> | null;
  pipelines?: GraphQlPage<BranchPipeline> | null;
  userPermissions?: { readCommitStatus: boolean };
}

interface StatusAnswers {
  named: MergeRequest[];
  numbered: MergeRequest[];
  pipelines: BranchPipeline[];
  /** Why pipelines cannot be read, if they cannot. */
  whyNoPipelines: string | undefined;
}

const REQUEST_FIELDS = `iid webUrl state draft conflicts detailedMergeStatus diffHeadSha sourceBranch
  sourceProject{fullPath} approvedBy(first:1){nodes{id}} headPipeline{status path}`;

/** A pipeline with any other status counts as running. */
const PIPELINE_ENDS: Record<string, CommitChecks['status']> = {
  SUCCESS: 'passed',
  FAILED: 'failed',
  CANCELED: 'failed',
  SKIPPED: 'no-ci',
};

const REVIEWS: Record<string, PullRequestStatus['review']> = {
  NOT_APPROVED: 'review_required',
  REQUESTED_CHANGES: 'changes_requested',
};

/** Glab fills in `:fullpath` from `GITLAB_REPO`, and drops any prefix under which the server is installed. */
const PROJECT = 'projects/:fullpath';

export const gitlab: ForgeService = {
  name: 'gitlab',
  title: 'GitLab',
  publicServer: 'gitlab.com',
  program: {
    name: 'glab',
    hostVariable: 'GITLAB_HOST',
    tokenVariables: ['GITLAB_TOKEN', 'GITLAB_ACCESS_TOKEN', 'OAUTH_TOKEN'],
    env: ({ host, path }) => ({
      GLAB_NO_PROMPT: '1',
      GLAB_CHECK_UPDATE: 'false',
      GLAB_SEND_TELEMETRY: 'false',
      GITLAB_REPO: `https://${host}/${path}`,
    }),
  },
  loginFiles(host) {
    if (host.env.GLAB_CONFIG_DIR) return [join(host.env.GLAB_CONFIG_DIR, 'config.yml')];
    const parents = [xdgDirectory(host, 'CONFIG'), macosConfigDirectory(host)];
    return parents.map((parent) => join(parent, 'glab-cli', 'config.yml'));
  },

  argumentPrefix: 'mr',
  urlSegment: 'merge_requests',
  refPrefix: 'refs/merge-requests/',

  async read(client, number) {
    const request = await client.get<RestRequest>(`${PROJECT}/merge_requests/${number}`);
    if (!request) return undefined;
    const { source_project_id: sourceId, target_project_id: targetId } = request;
    const from = sourceId ? await client.get<RestProject>(`projects/${sourceId}`) : undefined;
    return {
      number,
      url: request.web_url,
      open: request.state === 'opened',
      base: request.target_branch,
      head: request.source_branch,
      source: from && {
        path: sourceId === targetId ? client.repository.path : from.path_with_namespace,
        sshUrl: from.ssh_url_to_repo,
        httpUrl: from.http_url_to_repo,
      },
    };
  },

  async listOpen(client) {
    const requests = await client.list<RestRequest>(`${PROJECT}/merge_requests?state=opened&order_by=updated_at`);
    return requests.map(({ iid, web_url, title, source_branch, draft }) => ({
      number: iid,
      url: web_url,
      title,
      head: source_branch,
      isDraft: !!draft,
    }));
  },

  async findOpen(client, head) {
    const filter = new URLSearchParams({ source_branch: head.branch, state: 'opened' });
    const requests = await client.list<RestRequest>(`${PROJECT}/merge_requests?${filter}`);
    const source = requests.length > 0 ? await projectOf(client.forRepository(head.path)) : undefined;
    const request = requests.find(({ source_project_id }) => source_project_id === source?.id);
    return request && { number: request.iid, url: request.web_url };
  },

  async create(client, head, { base, title, body }) {
    // Projects are named by id, as GitLab redirects a transferred project's old path only for reading.
    const target = await projectOf(client);
    const source = sameForgePath(head.path, client.repository.path)
      ? target
      : await projectOf(client.forRepository(head.path));
    const request = await client.post<RestRequest>(`projects/${source.id}/merge_requests`, {
      source_branch: head.branch,
      target_branch: base,
      target_project_id: target.id,
      title,
      description: body,
    });
    return { number: request.iid, url: request.web_url };
  },

  readStatuses,
};

async function readStatuses(client: ForgeClient, heads: readonly HeadBranch[]): Promise<HeadStatus[]> {
  const target = await projectOf(client);
  const currentPaths = new Map([[client.repository.path, target.path_with_namespace]]);
  for (const { path } of heads) {
    if (!currentPaths.has(path))
      currentPaths.set(path, (await client.forRepository(path).get<RestProject>(PROJECT))?.path_with_namespace ?? path);
  }
  const { named, numbered, pipelines, whyNoPipelines } = await queryStatuses(client, target, heads);
  const checksOf = (sha: string, pipeline: CiPipeline | null): CommitChecks => {
    if (!pipeline) return whyNoPipelines ? { sha, status: 'error', reason: whyNoPipelines } : { sha, status: 'no-ci' };
    const url = pipeline.path ? new URL(pipeline.path, target.web_url).href : undefined;
    return { sha, status: PIPELINE_ENDS[pipeline.status] ?? 'running', url };
  };
  return heads.map((head): HeadStatus => {
    const isOwn = ({ sourceBranch, sourceProject }: MergeRequest): boolean =>
      sourceBranch === head.branch && sameForgePath(sourceProject?.fullPath, currentPaths.get(head.path));
    const requests = head.number ? numbered.filter(({ iid }) => Number(iid) === head.number) : named.filter(isOwn);
    const pipeline =
      sameForgePath(head.path, client.repository.path) && pipelines.find(({ ref }) => ref === head.branch);
    return {
      pulls: requests.map((each) => ({
        pr: pullRequestStatus(each),
        checks: checksOf(each.diffHeadSha, each.headPipeline),
      })),
      branch: pipeline ? checksOf(pipeline.sha, pipeline) : undefined,
    };
  });
}

async function projectOf(client: ForgeClient): Promise<RestProject> {
  const project = await client.get<RestProject>(PROJECT);
  if (!project) throw client.repositoryNotVisible();
  return project;
}

/** Asks for the branches' merge requests and pipelines: one query, and one more for each further page that matters. */
async function queryStatuses(
  client: ForgeClient,
  project: RestProject,
  heads: readonly HeadBranch[],
): Promise<StatusAnswers> {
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
    client.query<StatusQuery>(`query{project(fullPath:${JSON.stringify(project.path_with_namespace)}){${fields}}}`);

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
    whyNoPipelines: errors[0]?.message ?? (isHidden ? 'Your login may not read pipelines' : undefined),
  };
}

function pullRequestStatus(request: MergeRequest): PullRequestStatus {
  const { iid, webUrl, state, draft, conflicts, detailedMergeStatus, approvedBy } = request;
  const status = detailedMergeStatus ?? 'UNCHECKED';
  const openState = draft ? 'draft' : 'open';
  const isUndecided = !conflicts && ['UNCHECKED', 'CHECKING', 'PREPARING'].includes(status);
  return {
    number: Number(iid),
    url: webUrl,
    state: state === 'merged' || state === 'closed' ? state : openState,
    review: REVIEWS[status] ?? (approvedBy?.nodes.length ? 'approved' : undefined),
    mergeable: isUndecided ? undefined : !conflicts,
  };
}
