import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import { findProgram, runProcess } from '../platform/process.ts';
import { knownHosts } from './hosts.ts';
import type { Forge } from './locate.ts';

const PROGRAMS = { github: 'gh', gitlab: 'glab' };

const QUIET = {
  GH_PROMPT_DISABLED: '1',
  GH_NO_UPDATE_NOTIFIER: '1',
  GH_FORCE_TTY: undefined,
  GLAB_NO_PROMPT: '1',
  GLAB_CHECK_UPDATE: 'false',
  NO_COLOR: '1',
  CLICOLOR_FORCE: undefined,
};

/** The programs send these to whichever host they are given, unlike `GH_TOKEN`. */
const NO_TOKENS = {
  GH_ENTERPRISE_TOKEN: undefined,
  GITHUB_ENTERPRISE_TOKEN: undefined,
  GITLAB_TOKEN: undefined,
  GITLAB_ACCESS_TOKEN: undefined,
  OAUTH_TOKEN: undefined,
};

const REQUEST_SECONDS = 60;
const STATUS_SECONDS = 5;

/** Calls a forge's API through its own program, which holds the user's login. */
export class ForgeApi {
  private readonly program: string;

  constructor(
    private readonly context: Context,
    readonly forge: Forge,
  ) {
    this.program = PROGRAMS[forge.platform];
    if (findProgram(context.host, this.program)) return;
    const hint = `Install it, then run ${this.login}`;
    throw new Failure('program_not_found', `${strong(this.program)} is not installed`, { hint });
  }

  /** Undefined if there is no such thing. */
  async get<T>(path: string): Promise<T | undefined> {
    const { ok, reply, complaint } = await this.call([path], REQUEST_SECONDS);
    if (!ok && !/\b404\b/.test(complaint)) throw this.failure(complaint);
    return ok ? (reply as T) : undefined;
  }

  async post<T>(path: string, body: object): Promise<T> {
    const args = [path, '--method', 'POST', '--header', 'Content-Type: application/json', '--input', '-'];
    const { ok, reply, complaint } = await this.call(args, REQUEST_SECONDS, JSON.stringify(body));
    if (!ok) throw this.failure(complaint);
    return reply as T;
  }

  /** A GraphQL query's one top field. A part of it that failed is null. */
  async query<T>(query: string): Promise<T> {
    const { reply, complaint } = await this.call(['graphql', '-f', `query=${query}`], STATUS_SECONDS);
    const [field] = Object.values((reply as { data?: object } | undefined)?.data ?? {});
    if (!field) throw this.failure(complaint || `it does not show you ${this.forge.path}`);
    return field;
  }

  private async call(args: string[], seconds: number, input?: string) {
    const { host, repo } = this.context;
    const deadline = AbortSignal.timeout(seconds * 1000);
    // Anyone can run the server that a repository was cloned from.
    const env = knownHosts(host).has(this.forge.host) ? QUIET : { ...QUIET, ...NO_TOKENS };
    const options = { cwd: repo.root, env, input, signal: AbortSignal.any([host.signal, deadline]) };
    const { status, stdout, stderr } = await runProcess(
      host,
      this.program,
      ['api', ...args, '--hostname', this.forge.host],
      options,
    ).catch((error) => {
      throw deadline.aborted ? this.failure(`no answer in ${seconds} seconds`) : error;
    });
    const reply = parseJson(stdout);
    const complaint = [stderr.trim(), ...detailsIn(reply).filter((detail) => !stderr.includes(detail))].join('\n');
    if (reply === undefined) return { ok: false, complaint: complaint || 'its answer is not JSON' };
    return { ok: status === 0, reply, complaint };
  }

  private get login(): string {
    return `${this.program} auth login --hostname ${this.forge.host}`;
  }

  private failure(complaint: string): Failure {
    const loggedOut = /\b401\b|auth login|_TOKEN/.test(complaint);
    const reason = loggedOut ? `is not logged in to ${this.forge.host}` : `failed: ${complaint.trim()}`;
    const hint = loggedOut ? `Run ${this.login}` : `Check ${this.program} auth status, then run the same command again`;
    return new Failure('forge_failed', `${strong(this.program)} ${reason}`, { hint });
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The reasons for a refusal, which gh and glab leave out of their own message. */
function detailsIn(reply: unknown): string[] {
  const { errors, message } = { ...(reply as { errors?: unknown; message?: unknown }) };
  return [errors, message]
    .flat()
    .map((entry) => (entry as { message?: unknown } | undefined)?.message ?? entry)
    .filter((detail) => typeof detail === 'string');
}
