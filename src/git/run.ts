import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../core/failure.ts';
import type { Env, Host } from '../core/host.ts';
import { shellQuote, strong } from '../core/text.ts';
import { type ProcessOptions, type ProcessResult, runProcess } from '../platform/process.ts';

/** A full object id. */
export type Sha = string;

export interface GitOptions extends Omit<ProcessOptions, 'cwd'> {
  /** Exit statuses, besides 0, that are answers and not failures. */
  allow?: readonly number[] | 'any';
  /** Settings for this call alone, as `key=value`. */
  config?: readonly string[];
  /** For a command that is not safe to start again after it met another process's lock. */
  once?: boolean;
}

/** Users' settings that would change what we parse, or reach beyond the one checkout. */
const NEUTRAL_CONFIG = ['color.ui=false', 'log.showSignature=false', 'submodule.recurse=false', 'core.quotePath=false'];

// Matched by file name, which is the same in every language.
const LOCK_FILE = /['"«„]\s?([^'"«„\n]*\/(?:index|HEAD|ORIG_HEAD|config|packed-refs|refs\/[^'"\s]+)\.lock)/;
const HALF_WRITTEN_WORKTREE = /worktrees\/[^/\n]+\/(commondir|gitdir|locked|HEAD)\b/;
const RETRY_DELAYS_MS = [10, 20, 40, 80, 150, 300, 600, 900, 1200];

/** Runs git in one directory. This is the only place that starts it. */
export class Git {
  constructor(
    readonly host: Host,
    readonly cwd: string,
    private readonly env: Env = {},
  ) {}

  /** The same directory with more variables, such as a private `GIT_INDEX_FILE`. */
  with(env: Env): Git {
    return new Git(this.host, this.cwd, { ...this.env, ...env });
  }

  /** Takes no optional lock, so a read never rewrites an index, and waits out another process's brief lock. */
  async run(args: readonly string[], options: GitOptions = {}): Promise<ProcessResult> {
    const { allow = [], config = [], once, ...rest } = options;
    const settings = [...(options.visible ? [] : NEUTRAL_CONFIG), ...config].flatMap((setting) => ['-c', setting]);
    const prompts = this.host.interactive ? {} : { GIT_TERMINAL_PROMPT: '0' };
    const env = { GIT_OPTIONAL_LOCKS: '0', ...prompts, ...this.env, ...options.env };
    const host = { ...this.host, trace: (line: string) => this.host.trace(line.replace(/^git( -c \S+)+/, 'git')) };
    for (let attempt = 0; ; attempt++) {
      const result = await runProcess(host, 'git', [...settings, ...args], { ...rest, cwd: this.cwd, env });
      if (result.status === 0) return result;
      const delay = once || options.onOutput ? undefined : RETRY_DELAYS_MS[attempt];
      if (delay && metAnotherProcess(args, result)) await sleep(delay);
      else if (allow === 'any' || allow.includes(result.status)) return result;
      else throw gitFailure(args, result);
    }
  }

  /** Standard output without its last newline. */
  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return (await this.run(args, options)).stdout.replace(/\n$/, '');
  }

  async lines(args: readonly string[], options?: GitOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\n').filter(Boolean);
  }

  /** The NUL-terminated fields of a command run with `-z`. */
  async fields(args: readonly string[], options?: GitOptions): Promise<string[]> {
    return (await this.run(args, options)).stdout.split('\0').slice(0, -1);
  }

  /** For commands that answer yes with 0 and no with 1. */
  async holds(args: readonly string[], options?: GitOptions): Promise<boolean> {
    return (await this.run(args, { ...options, allow: [1] })).status === 0;
  }
}

function metAnotherProcess([command]: readonly string[], { status, stderr }: ProcessResult): boolean {
  // `git config` names no lock file, but has this status for nothing else.
  return (command === 'config' && status === 255) || LOCK_FILE.test(stderr) || HALF_WRITTEN_WORKTREE.test(stderr);
}

export function gitFailure(args: readonly string[], { status, stdout, stderr }: ProcessResult): Failure {
  const lock = LOCK_FILE.exec(stderr)?.[1]?.replace('/./', '/');
  if (lock) {
    const hint = `If no other git command is running, run rm ${shellQuote(lock)}, then the same command again`;
    return new Failure('git_locked', `Another git process holds ${strong(lock)}, or was killed while it did`, { hint });
  }
  const name = args.find((arg) => !arg.startsWith('-'));
  const reason = stderr.trim() || stdout.trim().slice(-2000);
  const message = `${strong(`git ${name}`)} failed${reason ? `:\n${reason}` : ` with status ${status}`}`;
  return new Failure('git_failed', message, { hint: 'Fix what git reports, then run the same command again' });
}
