import { posix } from 'node:path';
import { brokenRules, withCaseAndStop } from '../conventions/rules.ts';
import { parseSubject, splitMessage } from '../conventions/subject.ts';
import type { Material } from '../message/gather-material.ts';
import { extractMessage } from './extract.ts';
import { bodyWithoutUnknownIssues, citesUnknownIssue, subjectWithoutUnknownIssues } from './issue-numbers.ts';
import { findStrayText } from './stray-text.ts';
import { ModelInput } from './what-model-saw.ts';

export interface Reply {
  text: string;
  /** The prompt's own words, without the change and the history. */
  instructions: string;
}

/** The outcome of reading a reply. `problems` are sentences for the model, which is asked again if there are any. */
export type Reading<T> =
  | { kind: 'usable'; value: T; problems: string[] }
  | { kind: 'unusable'; problems: string[] }
  | { kind: 'failed'; code: 'model_empty' | 'model_refused' | 'model_failed'; reason: string };

/**
 * What cannot be a subject: JSON, a fence, line counts, a list to choose from, a question, a whole paragraph, a line
 * that announces more, or no words at all.
 */
const NO_SUBJECT =
  /^(\{|```|\[\s*["{]|[-*•+] |\d+[.)] |[-+]\d|[^\p{L}\p{N}]*$)|^.{200}|\b(what|which|you)\b.*\?$|[:：]$/iu;
/** A small model's lead-in, and the line counts that it copies from the prompt's list of files. */
const PADDING = /(?<=^|: )This (?:commit|change) (?=[a-z]+s )| \+\d+ -\d+$/g;
/** Trailers and credits. A model cannot know who signed or reviewed a change. */
const CREDIT =
  /^(?:(?:[a-z]+(?:-[a-z]+)*-by|Change-Id): |\W*Generated (?:with|by) \[?(?:Claude|Codex|Gemini|opencode)).*\n?/gim;
/** A change of so few lines needs little more than its subject. */
const TINY_CHANGE = { lines: 4, body: 200 };

export const NO_MESSAGE = 'Reply with the message alone, starting with its one subject line.';

const unusable = (problem: string): Reading<never> => ({ kind: 'unusable', problems: [problem] });

/** The subject and body in a reply, with nothing that a model adds around or in place of a message. */
export function readSubjectAndBody(reply: Reply, material: Material): Reading<string> {
  const input = new ModelInput(material, reply.instructions);
  const text = withoutGreeting(extractMessage(reply.text), input).replace(/[ \t]+$/gm, '');
  if (!text) return { kind: 'failed', code: 'model_empty', reason: '' };
  const parts = splitMessage(text);
  const stray = findStrayText(parts.subject, 'subject', input);
  if (stray?.kind === 'refusal' || (stray?.kind === 'error' && !startsWithArea(parts.subject, material))) {
    const code = stray.kind === 'refusal' ? 'model_refused' : 'model_failed';
    return { kind: 'failed', code, reason: text.slice(0, 200) };
  }
  // A chat template's token ends the model's turn, so what follows the token is no part of the reply.
  if (stray?.kind === 'token' && stray.index > 0)
    return readSubjectAndBody({ ...reply, text: text.slice(0, stray.index) }, material);
  if ((stray && stray.kind !== 'error') || NO_SUBJECT.test(parts.subject) || /^<\/git-diff>$/m.test(parts.body)) {
    return unusable(NO_MESSAGE);
  }
  const subject = subjectWithoutUnknownIssues(parts.subject.replace(PADDING, ''), input);
  if (citesUnknownIssue(subject, input)) return unusable('Cite no issue number that you were not given.');
  const body = bodyWithoutUnknownIssues(
    bodyBeforeStrayText(parts.body.replace(CREDIT, ''), parts.subject, input),
    input,
  );
  return { kind: 'usable', value: [subject, body].filter(Boolean).join('\n\n'), problems: [] };
}

/** Reads a reply, and checks its message against the change and the convention. `layOut` arranges the body. */
export function readMessage(reply: Reply, material: Material, layOut: (body: string) => string): Reading<string> {
  const reading = readSubjectAndBody(reply, material);
  if (reading.kind !== 'usable') return reading;
  const { files, history, convention } = material;
  const { subject, body } = splitMessage(reading.value);
  const withBody = (line: string): string => [line, layOut(body)].filter(Boolean).join('\n\n');
  const mended = withBody(withCaseAndStop(convention, subject));
  const message = brokenRules(convention, mended).length === 0 ? mended : withBody(subject);
  const problems = brokenRules(convention, message);

  const changedLines = files.reduce((sum, { added, removed }) => sum + added + removed, 0);
  const needsBody = material.hint || material.earlier.length > 0 || convention.body?.shortest;
  if (changedLines <= TINY_CHANGE.lines && body.length > TINY_CHANGE.body && !needsBody) {
    problems.push('The change is tiny: leave the body out, or keep it to one sentence.');
  }
  if (convention.style === 'conventional' && !body.includes('\n\n') && /^(feat|fix|chore)\b.*: /.test(body)) {
    problems.push('Give one subject, not several to choose from.');
  }

  const paths = new Set(files.map(({ path }) => path));
  const { text: said } = parseSubject(subject);
  const copied = history.filter(
    (commit) => commit.subject.includes(said) && parseSubject(commit.subject).text === said,
  );
  if (copied.length > 0 && !copied.some((commit) => commit.paths.some((path) => paths.has(path)))) {
    const problem = 'That subject is a copy of a past one. Describe this diff.';
    const namesOtherFile = copied.some((commit) => commit.paths.some((path) => said.includes(posix.basename(path))));
    if (namesOtherFile) return unusable(problem);
    problems.push(problem);
  }
  return { kind: 'usable', value: message, problems };
}

/** Drops a first line such as "Sure, happy to help!", if more follows. */
function withoutGreeting(text: string, input: ModelInput): string {
  const { subject, body } = splitMessage(text);
  if (!body) return text;
  const stray = findStrayText(subject, 'subject', input);
  const isGreeting = stray?.kind === 'chatter' || (stray?.kind === 'remark' && /[.!]$/.test(subject));
  return isGreeting ? extractMessage(body) : text;
}

/** Whether the subject's prefix names a part of the project, so that `error: add context` is not an error message. */
function startsWithArea(subject: string, { convention, files }: Material): boolean {
  const { style, scope = '' } = parseSubject(subject);
  const isPart = convention.scopes.includes(scope) || files.some(({ path }) => path.split(/[/.]/).includes(scope));
  return style === convention.style && scope !== '' && isPart;
}

/**
 * The body ends before the paragraph in which the model strays, repeats itself, or closes a fence that it never opened.
 */
function bodyBeforeStrayText(body: string, subject: string, input: ModelInput): string {
  if (!body) return '';
  const stray = findStrayText(body, 'body', input);
  const paragraphStart = (index: number): number => Math.max(0, body.lastIndexOf('\n\n', index));
  const end = stray && (stray.kind === 'token' ? stray.index : paragraphStart(stray.index));
  const paragraphs = body
    .slice(0, end)
    .trim()
    .split(/\n{2,}/);
  const repeat = paragraphs.findIndex(
    (text, index) => text === subject || (!text.includes('```') && paragraphs.indexOf(text) < index),
  );
  const kept = paragraphs.slice(0, repeat < 0 ? undefined : repeat).join('\n\n');
  const fences = [...kept.matchAll(/^(?:```|~~~).*/gm)];
  const closed = fences.length % 2 === 1 ? kept.slice(0, fences.at(-1)?.index).trim() : kept;
  // A last line that ends in a colon announced the text that was cut, so it goes too.
  return closed === body.trim() ? closed : closed.replace(/(?:^|\n\n).*:$/, '');
}
