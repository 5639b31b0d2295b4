import { type Reporter, silentReporter } from '../core/reporter.ts';

/** A message would tear a table or a screen that is being drawn, so `work`'s warnings come afterwards, each once. */
export async function holdingWarnings<T>(report: Reporter, work: (held: Reporter) => Promise<T>): Promise<T> {
  const warnings = new Map<string, string | undefined>();
  try {
    return await work({ ...silentReporter, warn: (message, hint) => void warnings.set(message, hint) });
  } finally {
    for (const [message, hint] of warnings) report.warn(message, hint);
  }
}
