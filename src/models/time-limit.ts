import type { Host } from '../core/host.ts';
import type { ModelFailure } from './failure.ts';

/** Runs `work` until Ctrl-C or the time limit, and then throws the reason, however a library has wrapped it. */
export async function within<T>(
  host: Host,
  milliseconds: number,
  expired: ModelFailure,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(expired), Math.max(1, milliseconds));
  const signal = AbortSignal.any([host.signal, controller.signal]);
  try {
    return await work(signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    clearTimeout(timer);
  }
}
