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
 * Lets SIGTERM and SIGHUP end the process at once while `work` waits. No listener is called during synchronous work, so
 * the wait could otherwise be ended only by SIGKILL. The price is that such a signal runs no exit handler and gives the
 * signal's own status, and that Node drops one that came just before `work` and has not reached its listener.
 *
 * Ctrl-C keeps its listener during a wait for a pipe: the key also stops the program at the other end, which ends the
 * wait. Nothing would end a wait for the keyboard, so there Ctrl-C is treated like the other signals.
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
