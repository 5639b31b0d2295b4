import { test as base, type Directory } from '../support/sandbox.ts';
import { connection, restPage, serveAsProxy } from './proxy.ts';

/** The one host that gh speaks to without TLS, so that a plain proxy can play it. */
export const SITE = 'http://github.localhost';

const ALIASED_FIELD = /(\w+):(pullRequests|pullRequest|ref)\(\w+:("(?:\\.|[^"])*"|\d+)([^)]*)/g;

/** GitHub's API for the repository acme/app, whose commits are in `origin`. */
export class GitHub {
  readonly pulls = [];
  /** The state of each commit's checks. */
  readonly checks = {};
  readonly requests = [];
  mayReadChecks = true;
  /** Takes the place of every answer: a status and a body, or silence. */
  override: [number, object] | 'hang' | undefined;

  constructor(
    readonly origin: Directory,
    /** Another person's clone. */
    readonly other: Directory,
  ) {}

  /** Pushes a commit as someone else would, and opens a pull request for it. */
  async propose(branch: string, { owner = 'acme', ...fields } = {}) {
    const number = this.pulls.length + 1;
    await this.other.git('checkout', '-q', '--detach', 'origin/main');
    const sha = await this.other.commit(`Propose ${number}`, { [`${number}.txt`]: branch });
    const own = owner === 'acme' ? [`HEAD:refs/heads/${branch}`] : [];
    await this.other.git('push', '-q', 'origin', `HEAD:refs/pull/${number}/head`, ...own);
    this.pulls.push({ number, branch, owner, sha, state: 'OPEN', mergeable: 'MERGEABLE', ...fields });
    return sha;
  }

  async answer(method: string, url: URL, body) {
    if (url.pathname === '/graphql') {
      const errors = this.mayReadChecks ? undefined : [{ message: 'Not accessible', path: ['statusCheckRollup'] }];
      return [200, { data: { repository: await this.resolve(body.query) }, errors }];
    }
    // The repository was transferred from old/app, which can still be read.
    const path = method === 'GET' ? url.pathname.replace('/old/', '/acme/') : url.pathname;
    if (path === '/repos/acme/app') return [200, { full_name: 'acme/app' }];
    const [isKnown, number] = /^\/repos\/acme\/app\/pulls(?:\/(\d+))?$/.exec(path) ?? [];
    if (!isKnown) return [404, { message: 'Not Found' }];
    if (method === 'POST') {
      const [owner, branch] = body.head.split(':');
      this.pulls.push({ ...body, number: this.pulls.length + 1, owner, branch, state: 'OPEN' });
      return [201, restPull(this.pulls.at(-1))];
    }
    const isAsked = ({ owner, branch }) => [null, `${owner}:${branch}`].includes(url.searchParams.get('head'));
    if (!number) return [200, restPage(this.pulls.filter(isAsked).map(restPull), url)];
    const pull = this.pulls[number - 1];
    return pull ? [200, restPull(pull)] : [404, { message: 'Not Found' }];
  }

  private async resolve(query: string) {
    const commit = (oid) => ({ oid, statusCheckRollup: this.checks[oid] ? { state: this.checks[oid] } : null });
    const node = ({ number, owner, sha, state, mergeable, isDraft = false, reviewDecision = null }) => ({
      ...{ number, state, mergeable, isDraft, reviewDecision, url: urlOf(number), headRefOid: sha },
      headRepositoryOwner: owner && { login: owner },
      commits: { nodes: [{ commit: commit(sha) }] },
    });
    const resolvers = {
      pullRequest: (number) => node(this.pulls[number - 1]),
      pullRequests: (name, page) => connection(this.pulls.filter(({ branch }) => branch === name).map(node), page),
      ref: async (name) => {
        const oid = await this.origin.git('for-each-ref', '--format=%(objectname)', name);
        return oid ? { target: commit(oid) } : null;
      },
    };
    const fields = [...query.matchAll(ALIASED_FIELD)].map(async ([, alias, field, argument, rest]) => [
      alias,
      await resolvers[field](JSON.parse(argument), rest),
    ]);
    return { nameWithOwner: 'acme/app', ...Object.fromEntries(await Promise.all(fields)) };
  }
}

export const urlOf = (number: number) => `${SITE}/acme/app/pull/${number}`;

const restPull = ({ number, branch, owner, state, base = 'main' }) => ({
  number,
  title: `Propose ${number}`,
  html_url: urlOf(number),
  state: state === 'OPEN' ? 'open' : 'closed',
  base: { ref: base, repo: { name: 'app', owner: { login: 'acme' } } },
  head: { ref: branch, repo: owner && { name: 'app', owner: { login: owner } } },
});

/** The sandbox's `test`, where `repo` is a clone of acme/app and the real gh reaches only `github`, on loopback. */
export const test = base.extend<{ github: GitHub }>({
  github: async ({ sandbox, repo }, use) => {
    const { origin, other } = await sandbox.remoteFor(repo);
    await repo.git('remote', 'set-url', 'origin', `${SITE}/acme/app.git`);
    await repo.git('config', `url.${origin.path}.insteadOf`, `${SITE}/acme/app.git`);
    const github = new GitHub(origin, other);
    sandbox.use('gh');
    sandbox.env.GH_TOKEN = 'test';
    const stop = await serveAsProxy(sandbox, github);
    await use(github);
    stop();
  },
});
