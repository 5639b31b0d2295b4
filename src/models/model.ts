import type { ModelErrorCode } from '../api/commit.ts';
import { Failure } from '../core/failure.ts';
import type { Env, Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { type CliName, PROVIDERS, type Provider, type ProviderName } from './catalog.ts';

/** Who writes a message. */
export type Model = {
  /** As the `model` setting would spell it. */
  name: string;
  /** False if it was found in the environment or on PATH. */
  chosenByUser: boolean;
} & (
  | { kind: 'builtin' }
  | { kind: 'command'; command: string }
  | { kind: 'cli'; cli: CliName; id: string | undefined }
  | {
      kind: 'api';
      provider: ProviderName;
      id: string;
      baseUrl: string;
      key?: string;
      keyCommand?: string;
      /** From the environment, with names in lower case. */
      headers: Record<string, string>;
    }
);

export type ModelOf<Kind extends Model['kind']> = Extract<Model, { kind: Kind }>;

/** One try at a reply. */
export interface ModelCall<Kind extends Model['kind']> {
  host: Host;
  model: ModelOf<Kind>;
  prompt: string;
  key: string | undefined;
  /** The limit on the reply's tokens. The model's thinking counts against it. */
  maxTokens: number;
  /** The optional parameters that earlier tries were refused for. */
  rejected: ReadonlySet<string>;
  signal: AbortSignal;
  debug(title: string, text: string): void;
}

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

/** For text that is shown: a server or a program may quote a key in its error. `key` is one that a command printed. */
export function withoutKeys(text: string, env: Env, key?: string): string {
  const keys = Object.values<Provider>(PROVIDERS).flatMap(
    ({ keyVariables, tokenVariable = '', headersVariable = '' }) => [
      ...[...keyVariables, tokenVariable].map((name) => env[name]?.trim()),
      ...(env[headersVariable]?.match(/\S+$/gm) ?? []),
    ],
  );
  // A few letters are a placeholder for a local server, and would match inside ordinary words.
  return [key, ...keys].reduce<string>(
    (rest, one) => (one && one.length > 6 ? rest.replaceAll(one, '[key]') : rest),
    text,
  );
}
