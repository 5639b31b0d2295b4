// The flags that `git worktree-llm --unattended` and `git worktree-tasks` share.

import { Option } from 'clipanion';
import { Failure } from '../../core/failure.ts';
import type { RunChoices } from '../../tasks/run/active-run.ts';
import { countOf } from '../arguments/values.ts';

export const DEFAULT_JOBS = 4;
const DEFAULT_RETRIES = 2;

export const mergeOption = (): boolean =>
  Option.Boolean('--merge', false, { description: 'Land unattended work once it has passed the checks' });

export const retriesOption = (): string | undefined =>
  Option.String('--retries', {
    description: `<n> How often a failed check or a conflict goes back to the agent; otherwise ${DEFAULT_RETRIES}`,
  });

export const timeLimitOption = (): string | undefined =>
  Option.String('--time-limit', {
    description: '<minutes> Stop an unattended task after this long, and keep its work',
  });

interface RunFlags {
  merge: boolean;
  retries?: string;
  timeLimit?: string;
  agents?: string[];
  passthrough: string[];
}

export function runChoicesOf({ merge, retries, timeLimit, agents = [], passthrough }: RunFlags): RunChoices {
  if (timeLimit !== undefined && !(/^\d*\.?\d+$/.test(timeLimit) && Number(timeLimit) > 0)) {
    const message = `--time-limit needs a number of minutes above 0, not "${timeLimit}"`;
    throw new Failure('usage', message, { hint: 'Write it like --time-limit 30' });
  }
  return {
    merge,
    retries: countOf('--retries', retries, 0) ?? DEFAULT_RETRIES,
    timeLimitMinutes: timeLimit === undefined ? undefined : Number(timeLimit),
    agents,
    args: passthrough,
  };
}
