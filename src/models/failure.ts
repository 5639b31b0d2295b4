import type { ModelErrorCode } from '../api/commit.ts';
import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';
import type { Model } from './model.ts';

const setting = (name: string): string => `git config worktree-llm.${name}`;
const ANOTHER_MODEL = `choose another model with ${setting('model')} <model>`;

const CAUSES: Record<ModelErrorCode, [what: string, remedy: string]> = {
  model_auth: ['has no valid API key', `Set ${setting('apiKeyCommand')} <command that prints the key>`],
  model_unknown: ['is not a model that this server offers you', `Check ${setting('model')} and worktree-llm.baseUrl`],
  model_rate_limited: ['is rate-limited', `Try again later, or wait longer with ${setting('timeout')} <seconds>`],
  model_quota: ['has used up its quota or credit', `Add credit, or ${ANOTHER_MODEL}`],
  model_overflow: ['finds the prompt too long', `Lower ${setting('maxPromptBytes')} <bytes>`],
  model_unreachable: ['could not be reached', `Check the network, HTTPS_PROXY and ${setting('baseUrl')}`],
  model_timeout: ['did not finish its reply in time', `Wait longer with ${setting('timeout')} <seconds>`],
  model_refused: ['refused to answer', `List the file that it objects to in .llmignore, or ${ANOTHER_MODEL}`],
  model_truncated: ['ran out of output tokens', `Try again, or ${ANOTHER_MODEL}`],
  model_empty: ['gave no message', `Try again, or ${ANOTHER_MODEL}`],
  invalid_plan: ['gave no usable plan', `Commit without --split, or ${ANOTHER_MODEL}`],
  model_failed: ['failed', `Check worktree-llm.baseUrl or the program's login, or ${ANOTHER_MODEL}`],
};

interface Details {
  /** Replaces the cause's usual remedy. */
  remedy?: string;
  /** Set if the same request may succeed later: the least wait in milliseconds. */
  retryAfter?: number;
  /** The optional parameter to leave out of the next try. */
  parameter?: string;
  /** Of an overflow: what has to shrink, if the server says so. */
  tooLong?: 'prompt' | 'reply-limit';
}

/** Names the cause, the provider's own reason, and the setting to change. */
export class ModelFailure extends Failure {
  constructor(
    code: ModelErrorCode,
    model: Model,
    reason = '',
    readonly details: Details = {},
  ) {
    const [what, remedy] = CAUSES[code];
    const hint = `${details.remedy ?? remedy}. To work offline, run git commit-llm --model builtin`;
    super(code, `${strong(model.name)} ${what}${reason && `: ${reason.replace(/\.$/, '')}`}`, { hint });
  }
}
