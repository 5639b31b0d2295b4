import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { parseJson } from '../core/json.ts';
import { strong } from '../core/text.ts';
import { findProgram, runProcess } from '../platform/process.ts';
import type { Forge } from './find-forge.ts';
import { knownServers } from './known-servers.ts';

const PROGRAMS = { github: 'gh', gitlab: 'glab' };
const HOST_VARIABLES = { github: 'GH_HOST', gitlab: 'GITLAB_HOST' };

const QUIET = {
  GH_PROMPT_DISABLED: '1',
  GH_NO_UPDATE_NOTIFIER: '1',
  GH_FORCE_TTY: undefined,
  GLAB_NO_PROMPT: '1',
  GLAB_CHECK_UPDATE: 'false',
  GLAB_SEND_TELEMETRY: 'false',
  NO_COLOR: '1',
  CLICOLOR_FORCE: undefined,
};

/** Gh and glab send these tokens to whichever host they are given, unlike `GH_TOKEN`. */
const NO_TOKENS = {
  GH_ENTERPRISE_TOKEN: undefined,
  GITHUB_ENTERPRISE_TOKEN: undefined,
  GITLAB_TOKEN: undefined,
  GITLAB_ACCESS_TOKEN: undefined,
  OAUTH_TOKEN: undefined,
};

const REQUEST_SECONDS = 60;
const STATUS_SECONDS = 5;
export const PAGE_SIZE = 100;
/** Bounds every walk through pages. */
const MOST_PAGES = 30;

/** The top field of a GraphQL answer. A part that the server withheld is null, and `errors` says why. */
export interface QueryAnswer<T> {
  data: T;
  errors: { message?: string; path?: unknown[] }[];
}

export interface Page<T> {
  nodes: T[];
  pageInfo?: { hasNextPage: boolean; endCursor: string };
}

/** Calls a forge's API through its own program, which holds the user's login. */
export class ForgeApi {
  private readonly program: string;

  constructor(
    private readonly context: Context,
    readonly forge: Forge,
    private readonly seconds = REQUEST_SECONDS,
  ) {
    this.program = PROGRAMS[forge.platform];
    if (findProgram(context.host, this.program)) return;
    const hint = `Install it, then run ${this.login}`;
    throw new Failure('program_not_found', `${strong(this.program)} is not installed`, { hint });
  }

  /** For the list, which must not wait long for a forge. */
  static impatient(context: Context, forge: Forge): ForgeApi {
    return new ForgeApi(context, forge, STATUS_SECONDS);
  }

  /** The same server, with another of its repositories in the place of glab's `:fullpath`. */
  at(path: string): ForgeApi {
    return new ForgeApi(this.context, { ...this.forge, path }, this.seconds);
  }

  /** Undefined if there is no such thing. */
  async get<T>(path: string): Promise<T | undefined> {
    const { ok, reply, complaint } = await this.call([path]);
    if (!ok && !/\b404\b/.test(complaint)) throw this.failure(complaint);
    return ok ? (reply as T) : undefined;
  }

  /** Every page of a list. `path` has a query string already. */
  async list<T>(path: string): Promise<T[]> {
    const all: T[] = [];
    for (let page = 1; page <= MOST_PAGES && all.length === (page - 1) * PAGE_SIZE; page++)
      all.push(...((await this.get<T[]>(`${path}&per_page=${PAGE_SIZE}&page=${page}`)) ?? []));
    return all;
  }

  async post<T>(path: string, body: object): Promise<T> {
    const args = [path, '--method', 'POST', '--header', 'Content-Type: application/json', '--input', '-'];
    const { ok, reply, complaint } = await this.call(args, JSON.stringify(body));
    if (!ok) throw this.failure(complaint);
    return reply as T;
  }

  async query<T>(query: string): Promise<QueryAnswer<T>> {
    const { reply, complaint } = await this.call(['graphql', '-f', `query=${query}`]);
    const { data, errors } = { ...(reply as Partial<QueryAnswer<Record<string, T>>>) };
    const [field] = Object.values(data ?? {});
    if (!field) throw complaint ? this.failure(complaint) : this.hidden();
    return { data: field, errors: errors ?? [] };
  }

  hidden(): Failure {
    return this.failure(`it does not show you ${this.forge.path}`);
  }

  private async call(args: string[], input?: string): Promise<{ ok: boolean; reply?: unknown; complaint: string }> {
    const { context, seconds, forge } = this;
    const { host, repo } = context;
    const deadline = AbortSignal.timeout(seconds * 1000);
    // `--hostname` takes no port.
    const hasPort = forge.host.includes(':');
    const env = {
      ...QUIET,
      // Anyone can run the server that a repository was cloned from, so only a server that the user has chosen gets the
      // tokens.
      ...(knownServers(host).some(({ name }) => name === forge.host) ? {} : NO_TOKENS),
      ...(hasPort ? { [HOST_VARIABLES[forge.platform]]: forge.host } : {}),
      GITLAB_REPO: `https://${forge.host}/${forge.path}`,
    };
    const options = { cwd: repo.root, env, input, signal: AbortSignal.any([host.signal, deadline]) };
    const words = ['api', ...args, ...(hasPort ? [] : ['--hostname', forge.host])];
    const { status, stdout, stderr } = await runProcess(host, this.program, words, options).catch((error) => {
      throw deadline.aborted ? this.failure(`no answer in ${seconds} seconds`) : error;
    });
    const reply = parseJson(stdout);
    // Glab draws its errors in a box of spaces.
    const said = stderr
      .replace(/^\s*ERROR\b/, '')
      .replace(/\s+/g, ' ')
      .trim();
    const complaint = [said, ...reasonsIn(reply).filter((detail) => !said.includes(detail))].filter(Boolean).join('; ');
    if (reply === undefined) return { ok: false, complaint: complaint || 'its answer is not JSON' };
    return { ok: status === 0, reply, complaint };
  }

  private get login(): string {
    return `${this.program} auth login --hostname ${this.forge.host}`;
  }

  private failure(complaint: string): Failure {
    const program = strong(this.program);
    if (!/\b401\b|auth login|_TOKEN|unauthenticated/i.test(complaint)) {
      const hint = `To see what your login may do, run ${this.program} auth status`;
      return new Failure('forge_failed', `${program} failed: ${complaint}`, { hint });
    }
    // Without a 401 no server was asked, and the complaint is only gh's or glab's own advice.
    const reason = /\b401\b/.test(complaint) ? ` (${complaint})` : '';
    const message = `${program} is not logged in to ${this.forge.host}${reason}`;
    return new Failure('forge_failed', message, { hint: `To log in, run ${this.login}` });
  }
}

/** The nodes of `first` and of the pages after it, until `isEnough`. `next` gets a GraphQL `after:` argument. */
export async function followPages<T>(
  first: Page<T> | null | undefined,
  next: (after: string) => Promise<Page<T> | null | undefined>,
  isEnough: (nodes: readonly T[]) => boolean = () => false,
): Promise<T[]> {
  const nodes = [...(first?.nodes ?? [])];
  let more = first?.pageInfo;
  for (let page = 1; page < MOST_PAGES && more?.hasNextPage && !isEnough(nodes); page++) {
    const later = await next(`after:${JSON.stringify(more.endCursor)}`);
    nodes.push(...(later?.nodes ?? []));
    more = later?.pageInfo;
  }
  return nodes;
}

/** The server's reasons for a refusal, which gh and glab leave out of their own message. */
function reasonsIn(reply: unknown): string[] {
  if (typeof reply === 'string') return [reply];
  if (Array.isArray(reply)) return reply.flatMap(reasonsIn);
  const { message, errors, error, error_description, field, code } = Object(reply);
  // GitLab's `message` may map each field to what is wrong with it.
  const byField = message?.constructor === Object && Object.entries(message).map(([name, why]) => `${name} ${why}`);
  const parts = [byField || message || (field && `${field} is ${code}`), errors, error, error_description];
  return parts.filter(Boolean).flatMap(reasonsIn);
}
