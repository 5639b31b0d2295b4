import { builtinMessage } from '../builtin/message.ts';
import { withCaseAndStop } from '../conventions/rules.ts';
import { formatSubject, parseSubject, splitMessage } from '../conventions/subject.ts';
import { type Reading, type Reply, readMessage, readSubjectAndBody } from '../reply/read.ts';
import { wrapBody } from '../reply/wrap-body.ts';
import type { Material } from './gather-material.ts';
import type { PromptPlan } from './prompt.ts';

/** One kind of text to write about a change. */
export interface MessageJob<T> extends Pick<PromptPlan, 'template' | 'changes'> {
  /** Makes the text with no model. */
  builtin(material: Material): T;
  /** Takes the text out of a model's reply, and judges it. */
  read(reply: Reply, material: Material): Reading<T>;
  /** Repairs, with no model, what it can of a text in which the model has twice broken a rule. */
  mend?(value: T, material: Material): T;
}

const BODY_WIDTH = 72;

const builtinSubject = (material: Material): string => splitMessage(builtinMessage(material)).subject;

export const commitMessageJob: MessageJob<string> = {
  template: 'commit-message',
  builtin: (material) => builtinMessage(material),
  read: (reply, material) =>
    readMessage(reply, material, (body) =>
      wrapBody(body, Math.min(BODY_WIDTH, material.convention.body?.lineLength ?? BODY_WIDTH)),
    ),
  mend: withBuiltinPrefix,
};

/** A small model often leaves out the convention's prefix, which `builtin` can choose from the history. */
function withBuiltinPrefix(message: string, material: Material): string {
  const { subject } = splitMessage(message);
  const written = parseSubject(subject);
  if (written.style !== 'none' || (material.convention.style ?? 'none') === 'none') return message;
  const prefix = parseSubject(builtinSubject(material));
  const mended = withCaseAndStop(material.convention, formatSubject({ ...prefix, text: written.text }));
  return mended + message.slice(subject.length);
}

export const pullRequestJob: MessageJob<string> = {
  ...commitMessageJob,
  template: 'pull-request',
  // A forge shows each line break of a description, so it is not wrapped.
  read: (reply, material) =>
    readMessage(reply, { ...material, convention: { ...material.convention, body: {} } }, (body) => body),
};

export const summaryJob: MessageJob<string> = {
  template: 'summary',
  builtin: builtinSubject,
  read: (reply, material) => {
    const reading = readSubjectAndBody(reply, material);
    return reading.kind === 'usable' ? { ...reading, value: splitMessage(reading.value).subject } : reading;
  },
};
