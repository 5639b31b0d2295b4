import { type Reporter, silentReporter } from '../core/reporter.ts';

export interface HeldReporter extends Reporter {
  /** Each warning once, with its hint. */
  warnings: Map<string, string | undefined>;
}

/** For while a table or a screen is being drawn, which a message would tear: it keeps the warnings and drops the rest. */
export function heldReporter(): HeldReporter {
  const warnings: HeldReporter['warnings'] = new Map();
  return { ...silentReporter, warnings, warn: (message, hint) => void warnings.set(message, hint) };
}

/** Runs `work` with a reporter that holds its warnings, and passes them on afterwards. */
export async function holdingWarnings<T>(report: Reporter, work: (held: Reporter) => Promise<T>): Promise<T> {
  const held = heldReporter();
  try {
    return await work(held);
  } finally {
    for (const [message, hint] of held.warnings) report.warn(message, hint);
  }
}
