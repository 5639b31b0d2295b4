import { posix } from 'node:path';
import { printable } from '../../core/text.ts';
import { brokenRules } from '../voice/rules.ts';
import { parseSubject, splitMessage } from '../voice/subject.ts';
import type { Material } from './material.ts';
import { withoutCredits } from './trailers.ts';

/** What a reply comes to. With problems it is worth asking again; with no value it cannot be used at all. */
export interface Reading<T> {
  value: T | undefined;
  problems: string[];
}

const THOUGHT = 'think|thinking|thought|reasoning|analysis';
const PREAMBLE =
  /^(?:(?:sure|certainly|okay|ok|of course)[,!.][^\n]*|(?:here(?:'s|’s| is| are)|below is|based on|looking at|i(?:'ve| have| would|'d|'ll) )[^\n]*(?::|(?:message|diff|changes?)\.))\**\n+/i;
const LABEL =
  /^[#* ]*(?:(?:Suggested|Proposed|Final) )?(?:(?:Git )?[Cc]ommit [Mm]essage|Subject(?: line)?|Title)(?:\**:\**\s*|\**\n+)/;
/** Prose that leads up to the message in a fence. */
const LEAD_UP = /^.*[.:]\n[\s\S]*?commit message.{0,20}:\**\n+(?=```)/i;
const AFTERWORD =
  /\n\n(?:---\n+)?(?:let me know|this (?:commit )?message (?:follows|describes|is)|i hope|would you like|feel free)[\s\S]*$/i;
const REFUSAL =
  /^(?:(?:i'm |i am )?sorry\b|i (?:can't|cannot|can not|won't|am unable|apologi[sz]e|don't see|do not see|need)|i'm (?:unable|not able)|as an ai|unfortunately,|please (?:provide|share|paste)|(?:could|can) you )/i;
/** JSON, a list to choose from, a question, a whole paragraph, or no words at all. */
const NO_SUBJECT = /^(\{\s*"|[-*•] |\d+[.)] |[^\p{L}\p{N}]*$)|^.{200}|\b(what|which|you)\b.*\?$/iu;
const ECHOED_PROMPT = /^<\/git-diff>$/m;
const CLOSES_ISSUE = /\n+(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?|refs?):? #(\d+)\.?$/gim;
/** A change of so few lines needs little more than its subject. */
const TINY_CHANGE = { lines: 4, body: 200 };

/** A reply without its reasoning, preamble and outer wrapper. What is inside the message stays. */
export function unwrap(reply: string): string {
  let text = printable(reply.replace(/\r\n?/g, '\n')).trim();
  for (let before = ''; before !== text; ) {
    before = text;
    text = text
      .replace(new RegExp(String.raw`^<(${THOUGHT})>[\s\S]*?(?:</\1>|$)`, 'i'), '')
      // Some chat templates open the tag themselves, so the reply has only its end.
      .replace(new RegExp(String.raw`^(?:(?!<(?:${THOUGHT})>)[\s\S])*?(?<![ \x60])</(?:${THOUGHT})>`, 'i'), '')
      .replace(/^Thinking\.\.\.\n[\s\S]*?\.\.\.done thinking\./, '')
      .trim()
      .replace(LEAD_UP, '')
      .replace(PREAMBLE, '')
      .replace(LABEL, '')
      .replace(/^(.+\n+)\**Body\**:\**\s*/, '$1')
      .replace(AFTERWORD, '')
      .replace(/^(`{3,}|~{3,})[\w-]*\n([\s\S]*)\n\1(?:\n[^`]*)?$/, '$2')
      .replace(/^<(commit[-_]message|message|answer)>([\s\S]*)<\/\1>$/, '$2')
      .replace(/^(`{1,3}|"{1,3}|'|\*\*)((?:(?!\1)[\s\S]|(?<=\w)'(?=\w))+)\1(?=$|\n)/, '$2')
      .replace(/^“([^“”]+)”$/, '$1')
      .replace(/^#+ +/, '')
      .trim();
  }
  return text;
}

export function isRefusal(text: string): boolean {
  return REFUSAL.test(text.replaceAll('’', "'"));
}

/** Checks an unwrapped message against the change and the convention. */
export function readMessage(text: string, material: Material): Reading<string> {
  const { subject, body } = splitMessage(withoutMadeUpNumbers(withoutCredits(text).replace(/[ \t]+$/gm, ''), material));
  if (NO_SUBJECT.test(subject) || ECHOED_PROMPT.test(body)) {
    return { value: undefined, problems: ['Reply with the message alone, starting with its one subject line.'] };
  }
  const { files, history, convention } = material;
  const problems = brokenRules(convention, subject);
  const changedLines = files.reduce((sum, { added, removed }) => sum + added + removed, 0);
  const hasReasons = material.hint || material.earlier.length > 0;
  if (changedLines <= TINY_CHANGE.lines && body.length > TINY_CHANGE.body && !hasReasons) {
    problems.push('The change is tiny: leave the body out, or keep it to one sentence.');
  }
  if (convention.style === 'conventional' && body && !body.includes('\n\n') && /^(feat|fix|chore)\b.*: /.test(body)) {
    problems.push('Give one subject, not several to choose from.');
  }

  const paths = new Set(files.map(({ path }) => path));
  const { text: said } = parseSubject(subject);
  const copied = history.filter((commit) => parseSubject(commit.subject).text === said);
  const isCopy = copied.length > 0 && !copied.some((commit) => commit.paths.some((path) => paths.has(path)));
  if (isCopy) problems.push('That subject is a copy of a past one. Describe this diff.');
  const isFalse = isCopy && copied.some((commit) => commit.paths.some((path) => said.includes(posix.basename(path))));
  return { value: isFalse ? undefined : [subject, body].filter(Boolean).join('\n\n'), problems };
}

/** A model imitates the history's `(#12)` and `Closes #12`, and a forge would act on the number. */
function withoutMadeUpNumbers(message: string, { hint, purpose, branch, earlier, files }: Material): string {
  const isGiven = (number: string): boolean => {
    const words = [hint, ...Object.values(purpose), branch, ...earlier].join(' ');
    const cited = new RegExp(`(#|issues/)${number}\\b`);
    return words.split(/\D+/).includes(number) || files.some(({ lines }) => lines.some((line) => cited.test(line)));
  };
  const keepIfGiven = (all: string, number: string): string => (isGiven(number) ? all : '');
  return message.replace(/ \([#!](\d+)\)$/gm, keepIfGiven).replace(CLOSES_ISSUE, keepIfGiven);
}
