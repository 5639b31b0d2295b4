import { setTimeout as sleep } from 'node:timers/promises';
import type { Host } from '../core/host.ts';
import { readKey, withoutKeys } from './api-key.ts';
import { type ModelContext, missingPiece } from './choose.ts';
import { ModelFailure } from './failure.ts';
import type { Model, ModelCall, ModelOf } from './model.ts';
import { askAnthropic } from './providers/anthropic.ts';
import { askCommand } from './providers/command-line.ts';
import { askGemini } from './providers/gemini.ts';
import { askOllama } from './providers/ollama.ts';
import { askOpenAi } from './providers/openai.ts';
import { within } from './time-limit.ts';

export type Ask = (prompt: string) => Promise<string>;
type Asked = ModelOf<'api' | 'cli' | 'command'>;

const TOKENS = { first: 4096, raised: 16_384, least: 256 };
const USUAL_BYTES_PER_TOKEN = 3;
const BACK_OFF_MS = [250, 1000, 2000, 4000, 8000, 16_000];
/** After so many retries, a server's error or a dropped connection is taken to be lasting. */
const RETRIES_UNLESS_RATE_LIMITED = 2;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const API_CLIENTS = { openai: askOpenAi, gemini: askGemini, anthropic: askAnthropic, ollama: askOllama };

/** Loads a model's client ahead of its use, while git is at work on another core. Both SDKs need Node's fetch classes. */
export function preload(model: Model): void {
  if (model.kind !== 'api') return;
  if (model.provider === 'openai' || model.provider === 'gemini') new Headers();
}

/** Gets the key, and starts the one deadline that all questions about a message share. */
export async function connect(
  { host, settings }: ModelContext,
  model: Asked,
  show: ModelCall<'api'>['debug'] = () => {},
): Promise<Ask> {
  const problem = missingPiece(host, model);
  if (problem) throw problem;
  const seconds = settings.get('timeout');
  const limit = Math.min(Math.ceil(seconds * 1000), LONGEST_TIMER_MS);
  const key = model.kind === 'api' ? await readKey(host, model, limit) : undefined;
  const debug = (title: string, text: string): void => show(title, withoutKeys(text, host.env, key));
  const deadline = Date.now() + limit;
  const rejected = new Set<string>();
  let maxTokens = TOKENS.first;
  let canRaise = true;

  return async (prompt) => {
    debug('Prompt', prompt);
    for (let retries = 0; ; ) {
      try {
        const expired = new ModelFailure('model_timeout', model, `${seconds} s have passed`);
        return await within(host, deadline - Date.now(), expired, (signal) =>
          complete({ host, model, prompt, key, maxTokens, rejected, signal, debug }),
        );
      } catch (error) {
        if (!(error instanceof ModelFailure)) throw error;
        const { parameter } = error.details;
        if (parameter && !rejected.has(parameter)) rejected.add(parameter);
        else if (error.code === 'model_truncated' && canRaise) [maxTokens, canRaise] = [TOKENS.raised, false];
        else if (model.kind === 'api' && isReplyLimitTooHigh(error, prompt, maxTokens))
          [maxTokens, canRaise] = [maxTokens / 4, false];
        else await backOff(host, error, retries++, deadline);
      }
    }
  };
}

function complete(call: ModelCall<Asked['kind']>): Promise<string> {
  const { model } = call;
  if (model.kind === 'api') return API_CLIENTS[model.provider]({ ...call, model });
  return askCommand({ ...call, model });
}

/**
 * Whether the context window overflowed because of the reply's token limit, and not because of the prompt. If the
 * server does not say which, the larger of the two is blamed.
 */
function isReplyLimitTooHigh({ code, details }: ModelFailure, prompt: string, maxTokens: number): boolean {
  if (code !== 'model_overflow' || maxTokens <= TOKENS.least) return false;
  if (details.tooLong) return details.tooLong === 'reply-limit';
  return maxTokens > Buffer.byteLength(prompt) / USUAL_BYTES_PER_TOKEN;
}

/** Waits for the next try, or throws the failure if there is to be none. */
async function backOff(host: Host, failure: ModelFailure, retries: number, deadline: number): Promise<void> {
  const { retryAfter } = failure.details;
  const pause = BACK_OFF_MS[retries];
  const exhausted = failure.code !== 'model_rate_limited' && retries >= RETRIES_UNLESS_RATE_LIMITED;
  if (retryAfter === undefined || pause === undefined || exhausted) throw failure;
  const wait = Math.max(retryAfter, pause);
  if (Date.now() + wait >= deadline) throw failure;
  host.trace(`${failure.code}: trying again in ${wait} ms`);
  await sleep(wait, undefined, { signal: host.signal });
}
