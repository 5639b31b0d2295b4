import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import type { Env } from '../core/host.ts';
import { parseJson } from '../core/json.ts';
import { strong } from '../core/text.ts';
import { findProgram } from '../platform/run/find-program.ts';
import { runProcess } from '../platform/run/run-program.ts';
import type { ForgeRepository } from './repository.ts';

/** A forge's own command-line program, such as gh. */
export interface ForgeProgram {
  name: string;
  /** The variable with which the user names a server. */
  hostVariable: string;
  /** The variables whose tokens the program sends to whichever server it is given. */
  tokenVariables: string[];
  /** The variables for a call about a repository, which also keep the program from prompting and printing notices. */
  env(repository: ForgeRepository): Env;
}

const REQUEST_SECONDS = 60;
export const PAGE_SIZE = 100;
/** No list is read past this page. */
const MOST_PAGES = 30;

/** The top field of a GraphQL answer. A part that the server withheld is null, and `errors` says why. */
export interface GraphQlAnswer<T> {
  data: T;
  errors: { message?: string; path?: unknown[] }[];
}

export interface GraphQlPage<T> {
  nodes: T[];
  pageInfo?: { hasNextPage: boolean; endCursor: string };
}

/** Calls a forge's API through the forge's own program, which holds the user's login. */
export class ForgeClient {
  constructor(
    private readonly context: Context,
    private readonly program: ForgeProgram,
    readonly repository: ForgeRepository,
    private readonly timeLimitSeconds = REQUEST_SECONDS,
  ) {
    if (findProgram(context.host, program.name)) return;
    const hint = `Install it, then run ${this.loginCommand}`;
    throw new Failure('program_not_found', `${strong(program.name)} is not installed`, { hint });
  }

  /** A client for another repository on the same server, such as a fork. */
  forRepository(path: string): ForgeClient {
    return new ForgeClient(this.context, this.program, { ...this.repository, path }, this.timeLimitSeconds);
  }

  /** Undefined if the server answers 404. */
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

  async query<T>(query: string): Promise<GraphQlAnswer<T>> {
    const { reply, complaint } = await this.call(['graphql', '-f', `query=${query}`]);
    const { data, errors } = { ...(reply as Partial<GraphQlAnswer<Record<string, T>>>) };
    const [field] = Object.values(data ?? {});
    if (!field) throw complaint ? this.failure(complaint) : this.repositoryNotVisible();
    return { data: field, errors: errors ?? [] };
  }

  repositoryNotVisible(): Failure {
    return this.failure(`it does not show you ${this.repository.path}`);
  }

  private async call(args: string[], input?: string): Promise<{ ok: boolean; reply?: unknown; complaint: string }> {
    const { context, program, repository, timeLimitSeconds } = this;
    const { host, repo } = context;
    const deadline = AbortSignal.timeout(timeLimitSeconds * 1000);
    // `--hostname` takes no port, so a server with a port is named in a variable.
    const hasPort = repository.host.includes(':');
    const words = ['api', ...args, ...(hasPort ? [] : ['--hostname', repository.host])];
    const env = { ...this.env(), ...(hasPort ? { [program.hostVariable]: repository.host } : {}) };
    const options = { cwd: repo.root, env, input, signal: AbortSignal.any([host.signal, deadline]) };
    const { status, stdout, stderr } = await runProcess(host, program.name, words, options).catch((error) => {
      throw deadline.aborted ? this.failure(`no answer in ${timeLimitSeconds} seconds`) : error;
    });
    const reply = parseJson(stdout);
    const complaint = complaintIn(stderr, reply);
    if (reply === undefined) return { ok: false, complaint: complaint || 'its answer is not JSON' };
    return { ok: status === 0, reply, complaint };
  }

  private env(): Env {
    const { program, repository } = this;
    // Anyone can run the server that a repository was cloned from, so only a known server gets the user's tokens.
    const withheld = repository.isKnownServer ? [] : program.tokenVariables;
    const unset = Object.fromEntries(['CLICOLOR_FORCE', ...withheld].map((name) => [name, undefined]));
    return { NO_COLOR: '1', ...program.env(repository), ...unset };
  }

  private get loginCommand(): string {
    return `${this.program.name} auth login --hostname ${this.repository.host}`;
  }

  private failure(complaint: string): Failure {
    const { name } = this.program;
    if (!/\b401\b|auth login|_TOKEN|unauthenticated/i.test(complaint)) {
      const hint = `To see what your login may do, run ${name} auth status`;
      return new Failure('forge_failed', `${strong(name)} failed: ${complaint}`, { hint });
    }
    // Without a 401 no server was asked, and the complaint is only the program's own advice to log in.
    const reason = /\b401\b/.test(complaint) ? ` (${complaint})` : '';
    const message = `${strong(name)} is not logged in to ${this.repository.host}${reason}`;
    return new Failure('forge_failed', message, { hint: `To log in, run ${this.loginCommand}` });
  }
}

/** Collects the nodes of `first` and later pages until `isEnough`. `next` is given a GraphQL `after:` argument. */
export async function followPages<T>(
  first: GraphQlPage<T> | null | undefined,
  next: (after: string) => Promise<GraphQlPage<T> | null | undefined>,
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

/** What went wrong in a call, as one line. Empty if neither the program nor the server complained. */
function complaintIn(stderr: string, reply: unknown): string {
  // Glab starts an error with ERROR, and pads its lines with spaces.
  const printed = stderr
    .replace(/^\s*ERROR\b/, '')
    .replace(/\s+/g, ' ')
    .trim();
  return [printed, ...reasonsIn(reply).filter((reason) => !printed.includes(reason))].filter(Boolean).join('; ');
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
