import { test as base } from '../support/sandbox.ts';
import { connection, restPage, serveAsProxy } from './proxy.ts';

const PROJECTS = { 1: 'group/team/app', 9: 'fan/app' };

/** GitLab's API, for the project group/team/app and a fork of it. */
class GitLab {
  readonly mergeRequests = [];
  readonly pipelines = [];
  readonly requests = [];
  override: [number, object] | undefined;
  mayReadPipelines = true;
  /** Where the server is. */
  site = '';
  /** The paths that the projects had before a transfer. */
  readonly redirects = { 'old/app': 1 };

  propose(branch, fields = {}) {
    this.mergeRequests.unshift({ iid: this.mergeRequests.length + 1, branch, source: 1, ...fields });
  }

  urlOf(iid) {
    return `${this.site}/${PROJECTS[1]}/-/merge_requests/${iid}`;
  }

  answer(method, url, body) {
    if (url.href === `${this.site}/api/graphql`) return [200, { data: { project: this.resolve(body.query) } }];
    const [name, collection, iid] = url.href.replace(`${this.site}/api/v4/projects/`, '').split('?')[0].split('/');
    const path = decodeURIComponent(name);
    const id = Number(Object.keys(PROJECTS).find((key) => [key, PROJECTS[key]].includes(path)) ?? this.redirects[path]);
    if (!id) return [404, { message: '404 Project Not Found' }];
    if (!collection) return [200, this.project(id)];
    if (method === 'POST' && path in this.redirects) return [405, { message: 'Non GET methods are not allowed' }];
    if (method === 'POST') this.propose(body.source_branch, { ...body, source: id });
    const all = this.mergeRequests.map((request) => this.rest(request));
    if (method === 'POST') return [201, all[0]];
    const isAsked = ({ source_branch }) => [null, source_branch].includes(url.searchParams.get('source_branch'));
    if (!iid) return [200, restPage(all.filter(isAsked), url)];
    const one = all.find((request) => `${request.iid}` === iid);
    return one ? [200, one] : [404, { message: '404 Not found' }];
  }

  private project(id) {
    const path = PROJECTS[id];
    const urls = { web_url: `${this.site}/${path}`, ssh_url_to_repo: `git@code.example:${path}.git` };
    return { id, path_with_namespace: path, ...urls, http_url_to_repo: `${urls.web_url}.git` };
  }

  private rest({ iid, branch, source }) {
    const ends = { source_branch: branch, target_branch: 'main', source_project_id: source, target_project_id: 1 };
    return { iid, title: `Propose ${iid}`, web_url: this.urlOf(iid), state: 'opened', ...ends };
  }

  private resolve(query) {
    if (!query.includes(`fullPath:"${PROJECTS[1]}"`)) return null;
    const node = ({ iid, branch, source, sha, pipeline = null, ...fields }) => ({
      ...{ iid: `${iid}`, webUrl: this.urlOf(iid), state: 'opened', draft: false, conflicts: false, diffHeadSha: sha },
      ...{ sourceBranch: branch, sourceProject: { fullPath: PROJECTS[source] }, ...fields },
      headPipeline: this.mayReadPipelines ? pipeline : null,
    });
    const [, branches, named] = /named:mergeRequests\(sourceBranches:(\[.*?\])(.*?)\)/.exec(query) ?? [];
    const [, pipelines] = /pipelines\((.*?)\)/.exec(query) ?? [];
    const isNamed = ({ branch }) => JSON.parse(branches).includes(branch);
    return {
      named: named && connection(this.mergeRequests.filter(isNamed).map(node), named),
      pipelines: pipelines && connection(this.mayReadPipelines ? this.pipelines : [], pipelines),
      userPermissions: { readCommitStatus: this.mayReadPipelines },
    };
  }
}

/** The sandbox's `test`, where the real glab reaches only `gitlab`, on loopback. */
export const test = base.extend({
  gitlab: async ({ sandbox, repo }, use) => {
    const { origin, other } = await sandbox.remoteFor(repo);
    const gitlab = Object.assign(new GitLab(), {
      other,
      /** Puts the server at `site`, gives the remote this address, and logs glab in with these settings. */
      async place(site, remote, login = 'code.example:', ...settings) {
        gitlab.site = site;
        await repo.git('remote', 'set-url', 'origin', remote);
        await repo.git('config', `url.${origin.path}.insteadOf`, remote);
        const entry = [login, 'api_protocol: http', 'token: made-up', ...settings].join('\n        ');
        sandbox.home.write({ '.config/glab-cli/config.yml': `hosts:\n    ${entry}\n` }, 0o600);
      },
    });
    await gitlab.place('http://code.example', 'git@code.example:group/team/app.git');
    sandbox.use('glab');
    const stop = await serveAsProxy(sandbox, gitlab);
    await use(gitlab);
    stop();
  },
});
