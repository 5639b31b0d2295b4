import { ModelFailure } from '../failure.ts';
import type { ModelCall } from '../model.ts';

/** A string, or a list of parts of which some are reasoning. */
export type Content = string | { type?: string; text?: string; thought?: boolean }[] | null | undefined;

/** A reply as any provider gives it. `stop` is the provider's word for why it ended. */
interface Completion {
  content: Content;
  stop: string | null | undefined;
  refusal?: string | null;
}

/** The text of a completion that stopped normally. Some compatible servers give no reason for the stop at all. */
export function replyOf({ model, maxTokens }: ModelCall<'api'>, { content, stop, refusal }: Completion): string {
  const text = textOf(content);
  if (refusal) throw new ModelFailure('model_refused', model, refusal);
  if (stop === 'model_context_window_exceeded') throw new ModelFailure('model_overflow', model, stop);
  if (stop && /^(length|max_tokens)$/i.test(stop)) {
    const reason = text.trim() ? `the reply was cut off at ${maxTokens}` : `its reasoning used all ${maxTokens}`;
    throw new ModelFailure('model_truncated', model, reason);
  }
  if (stop && !/^(stop|end_turn|stop_sequence|eos|eos_token)$/i.test(stop)) {
    throw new ModelFailure(stop === 'error' ? 'model_failed' : 'model_refused', model, `it stopped with "${stop}"`);
  }
  return text;
}

function textOf(content: Content): string {
  if (!Array.isArray(content)) return typeof content === 'string' ? content : '';
  const isAnswer = ({ type = 'text', thought }: (typeof content)[number]): boolean =>
    /^(output_)?text$/.test(type) && !thought;
  return content
    .filter(isAnswer)
    .map(({ text }) => text ?? '')
    .join('');
}
