import type { Failure } from '../../core/failure.ts';

/** What came of undoing one step. `quiet`: the step was undone already, or there is nothing for the user to see. */
export type StepOutcome =
  { kind: 'restored'; sentence: string } | { kind: 'quiet' } | { kind: 'blocked'; failure: Failure };

export const QUIET: StepOutcome = { kind: 'quiet' };

export function restored(sentence: string): StepOutcome {
  return { kind: 'restored', sentence };
}
