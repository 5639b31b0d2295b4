// V8 compiles a regular expression on its first use and again on its second, but only once if the first text is long.
// Masking and the checks of a reply have so many patterns that compiling takes 5% of a commit's time, so these
// functions run the patterns on a long text first.
import { maskSecrets } from '../../secrets/mask.ts';
import { withoutReasoning } from '../reply/extract.ts';
import { STRAY_IN_SUBJECT } from '../reply/stray-text.ts';

const LONG_TEXT = '.'.repeat(1000);

export function warmUpMasking(): void {
  maskSecrets(LONG_TEXT);
}

/** Call this while the model is at work. */
export function warmUpReplyChecks(): void {
  withoutReasoning(LONG_TEXT);
  for (const [, pattern] of STRAY_IN_SUBJECT) LONG_TEXT.search(pattern);
}
