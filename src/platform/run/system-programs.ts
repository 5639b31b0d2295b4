import { spawnSync } from 'node:child_process';

/** Gives dates one form in any language and time zone, and passes over GNU programs that Homebrew puts on PATH. */
const NEUTRAL_ENV = { PATH: '/bin:/usr/bin:/sbin:/usr/sbin', LC_ALL: 'C', TZ: 'UTC' };

/** Runs one of the system's own programs, such as `ps`, and waits for it. A missing program prints nothing and fails. */
export function runSystemProgram(program: string, ...args: string[]): { succeeded: boolean; output: string } {
  const options = { cwd: '/', env: NEUTRAL_ENV, encoding: 'utf8', maxBuffer: Number.POSITIVE_INFINITY } as const;
  const { status, stdout } = spawnSync(program, args, options);
  return { succeeded: status === 0, output: stdout ?? '' };
}
