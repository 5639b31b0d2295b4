import { interruption } from '../core/failure.ts';
import type { Host } from '../core/host.ts';

const TERMINATING_SIGNALS = ['SIGTERM', 'SIGHUP'] as const;
const STOPPING_SIGNALS = ['SIGINT', ...TERMINATING_SIGNALS] as const;

/** Git passes Ctrl-C on to this process as well, so one key press arrives twice. */
const SAME_KEY_PRESS_MS = 1000;

/** The first signal asks the work to stop at its next safe point; a later signal ends the process. */
export function watchSignals(): Pick<Host, 'signal' | 'ignoringSignals'> {
  const controller = new AbortController();
  let ignoring = 0;
  let firstAt = 0;
  const onSignal = (): void => {
    if (ignoring > 0) return;
    firstAt ||= Date.now();
    if (Date.now() - firstAt > SAME_KEY_PRESS_MS) process.exit(130);
    controller.abort(interruption());
  };
  for (const name of STOPPING_SIGNALS) process.on(name, onSignal);
  return {
    signal: controller.signal,
    ignoringSignals: (work) => {
      ignoring++;
      return work().finally(() => ignoring--);
    },
  };
}

/**
 * Lets SIGTERM, SIGHUP and Ctrl-C end the process at once while `work` blocks, since Node calls no listener during
 * synchronous work. Such a signal runs no exit handler, and a signal that came just before `work` may be lost. While
 * waiting for a pipe, Ctrl-C keeps its listener: the key also stops the program at the other end, which ends the wait.
 */
export function withDefaultSignals<T>(waitsFor: 'pipe' | 'keyboard', work: () => T): T {
  const signals = waitsFor === 'pipe' ? TERMINATING_SIGNALS : STOPPING_SIGNALS;
  const removed = signals.flatMap((name) => process.listeners(name).map((listener) => ({ name, listener })));
  for (const { name, listener } of removed) process.off(name, listener);
  try {
    return work();
  } finally {
    for (const { name, listener } of removed) process.on(name, listener);
  }
}
