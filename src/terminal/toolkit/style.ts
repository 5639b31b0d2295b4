import picocolors from 'picocolors';
import type { Env } from '../../core/host.ts';
import { isTerminal } from '../../platform/terminal.ts';

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Colours for standard output (1) or standard error (2): plain text for pipes, `NO_COLOR` and dumb terminals. */
export function colorsFor(descriptor: 1 | 2, env: Env): Colors {
  const forced = [env.FORCE_COLOR, env.CLICOLOR_FORCE].some((value) => value && value !== '0');
  return picocolors.createColors(!env.NO_COLOR && (forced || canRedraw(descriptor, env)));
}

export function canRedraw(descriptor: 1 | 2, env: Env): boolean {
  return isTerminal(descriptor) && env.TERM !== 'dumb';
}
