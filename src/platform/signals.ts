import { interruption } from '../core/failure.ts';
import type { Host } from '../core/host.ts';

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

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
 * Lets a signal end the process at once while `work` runs. No listener is called during synchronous work, so work
 * that waits for another process could otherwise be ended only by SIGKILL.
 */
export function withDefaultSignals<T>(work: () => T): T {
  const removed = STOPPING_SIGNALS.flatMap((name) => process.listeners(name).map((listener) => ({ name, listener })));
  for (const { name, listener } of removed) process.off(name, listener);
  try {
    return work();
  } finally {
    for (const { name, listener } of removed) process.on(name, listener);
  }
}
