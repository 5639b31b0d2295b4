import { type Reporter, silentReporter } from '../core/reporter.ts';

/**
 * Holds back the warnings of `work`, prints each once afterwards, and drops every other message. A message would break
 * up a table that is being drawn.
 */
export async function holdingWarnings<T>(report: Reporter, work: (held: Reporter) => Promise<T>): Promise<T> {
  const warnings = new Map<string, string | undefined>();
  try {
    return await work({ ...silentReporter, warn: (message, hint) => void warnings.set(message, hint) });
  } finally {
    for (const [message, hint] of warnings) report.warn(message, hint);
  }
}
