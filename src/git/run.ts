import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../core/failure.ts';
import type { Env, Host } from '../core/host.ts';
import { decodeBytes, encodeBytes } from '../core/non-utf8-names.ts';
import { shellQuote, strong } from '../core/text.ts';
import { LineServer } from '../platform/run/line-server.ts';
import { type ProcessOptions, type ProcessResult, runProcess } from '../platform/run/run-program.ts';

/** A full object id. */
export type Sha = string;

export interface GitOptions extends Omit<ProcessOptions, 'cwd'> {
  /** Exit statuses, besides 0, that are answers and not failures. */
  allow?: readonly number[] | 'any';
  /** Settings for this call alone, as `key=value`. */
  config?: readonly string[];
  /** Turns off the retries after another process's lock was in the way, for a command that is not safe to repeat. */
  once?: boolean;
  /** Overrides none of the user's settings, for a command whose output is not parsed. `visible` implies it. */
  userConfig?: boolean;
}

/** Overrides the settings that would change the output that is parsed, or reach beyond one checkout. */
const NEUTRAL_CONFIG = ['color.ui=false', 'log.showSignature=false', 'submodule.recurse=false', 'core.quotePath=false'];

const NEUTRAL_ENV: Env = {
  // Editors set these, as does `git --literal-pathspecs <command>`. They change what a path argument means.
  GIT_LITERAL_PATHSPECS: undefined,
  GIT_GLOB_PATHSPECS: undefined,
  GIT_NOGLOB_PATHSPECS: undefined,
  GIT_ICASE_PATHSPECS: undefined,
  // This variable overrides `--unified`.
  GIT_DIFF_OPTS: undefined,
  // This variable makes `git config`, and no other command, use another file.
  GIT_CONFIG: undefined,
  // Without this variable, `git status` rewrites the index, and collides with other commands.
  GIT_OPTIONAL_LOCKS: '0',
};

// Git's error about a held lock is recognised by the file's name, which is the same in every language.
const LOCK_FILE = /['"«„]\s?([^'"«„\n]*\/(?:index|HEAD|ORIG_HEAD|config|packed-refs|refs\/[^'"\s]+)\.lock)/;
const HALF_WRITTEN_WORKTREE = /worktrees\/[^/\n]+\/(commondir|gitdir|locked|HEAD)\b/;
/**
 * Git also names a lock file when it cannot create one. Only the English messages are known, so in another language
 * such an error passes for a held lock.
 */
const CANNOT_WRITE = /No space left|quota exceeded|Read-only file system|Permission denied|Operation not permitted/;

/** The pauses between attempts to take a lock of git's that another process holds. */
export const LOCK_RETRY_DELAYS_MS = [10, 20, 40, 80, 150, 300, 600, 900, 1200];

/** Runs git in one directory. No other code starts git. */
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

  /**
   * Runs the command again if it met another process's lock. A file name from `fields` keeps its bytes in `input`, even
   * if they are not UTF-8.
   */
  async run(args: readonly string[], options: GitOptions = {}): Promise<ProcessResult> {
    const { allow = [], config = [], once, userConfig = options.visible, ...rest } = options;
    const settings = [...(userConfig ? [] : NEUTRAL_CONFIG), ...config].flatMap((setting) => ['-c', setting]);
    const prompts = this.host.interactive ? {} : { GIT_TERMINAL_PROMPT: '0' };
    const env = { ...NEUTRAL_ENV, ...prompts, ...this.env, ...options.env };
    const input = typeof options.input === 'string' ? encodeBytes(options.input) : options.input;
    const host = { ...this.host, trace: (line: string) => this.host.trace(line.replace(/^git( -c \S+)+/, 'git')) };
    for (let attempt = 0; ; attempt++) {
      const result = await runProcess(host, 'git', [...settings, ...args], { ...rest, cwd: this.cwd, env, input });
      if (result.status === 0) return result;
      const delay = once || options.onOutput ? undefined : LOCK_RETRY_DELAYS_MS[attempt];
      if (delay && metAnotherProcess(args, result)) await sleep(delay);
      else if (allow === 'any' || allow.includes(result.status)) return result;
      else throw gitFailure(args, result);
    }
  }

  /** Standard output as it was written: for patches and the contents of files. */
  async bytes(args: readonly string[], options?: GitOptions): Promise<Buffer> {
    const chunks: Buffer[] = [];
    await this.run(args, { ...options, onOutput: (chunk) => chunks.push(chunk) });
    return Buffer.concat(chunks);
  }

  /** For a command that answers each line of its input, such as `cat-file --batch-check`. */
  lineServer(args: readonly string[], config: readonly string[]): LineServer {
    const options = { cwd: this.cwd, env: { ...NEUTRAL_ENV, ...this.env } };
    return new LineServer(this.host, 'git', [...config.flatMap((setting) => ['-c', setting]), ...args], options);
  }

  /** Standard output without its last newline. */
  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return (await this.run(args, options)).stdout.replace(/\n$/, '');
  }

  async lines(args: readonly string[], options?: GitOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\n').filter(Boolean);
  }

  /** The NUL-terminated fields of a command that only reads, run with `-z`. A file name keeps every byte. */
  async fields(args: readonly string[], options?: GitOptions): Promise<string[]> {
    const text = (await this.run(args, options)).stdout;
    // Decoding as UTF-8 left a replacement character for each byte that is not UTF-8. That is rare, so git is simply
    // asked again.
    const exact = text.includes('\ufffd') ? decodeBytes(await this.bytes(args, options)) : text;
    return exact.split('\0').slice(0, -1);
  }

  /** For commands that answer yes with 0 and no with 1. */
  async holds(args: readonly string[], options?: GitOptions): Promise<boolean> {
    return (await this.run(args, { ...options, allow: [1] })).status === 0;
  }
}

function metAnotherProcess([command]: readonly string[], { status, stderr }: ProcessResult): boolean {
  if (CANNOT_WRITE.test(stderr)) return false;
  // `git config` does not name its lock file, but exits with 255 only when that lock is held.
  return (command === 'config' && status === 255) || LOCK_FILE.test(stderr) || HALF_WRITTEN_WORKTREE.test(stderr);
}

export function gitFailure(args: readonly string[], { status, stdout, stderr }: ProcessResult): Failure {
  const lockFile = CANNOT_WRITE.test(stderr) ? undefined : LOCK_FILE.exec(stderr)?.[1];
  if (lockFile) return lockIsHeld(lockFile.replace('/./', '/'));
  const name = args.find((arg) => !arg.startsWith('-'));
  const reason = stderr.trim() || stdout.trim().slice(-2000);
  const message = `${strong(`git ${name}`)} failed${reason ? `:\n${reason}` : ` with status ${status}`}`;
  return new Failure('git_failed', message, { hint: 'Fix what git reports, then run the same command again' });
}

export function lockIsHeld(lockFile: string): Failure {
  const hint = `If no other git command is running, run rm ${shellQuote(lockFile)}, then the same command again`;
  return new Failure('git_locked', `Another git process holds ${strong(lockFile)}, or was killed while it did`, {
    hint,
  });
}

export const asLines = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');
