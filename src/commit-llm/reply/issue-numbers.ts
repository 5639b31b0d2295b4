// Removes the issue numbers that a model has made up.
// A model imitates the history's `(#12)` and `Closes #12`, and a forge would act on the number.
import { TICKET_KEY } from '../conventions/subject.ts';
import type { ModelInput } from './what-model-saw.ts';

const ISSUE = String.raw`(?:https?://\S+/(?:issues|pull|merge_requests)/|(?:[\w.-]+/[\w.-]+)?(?<!&)#|(?<![^ (])!|\b[Gg][Hh]-|\b(?:[Ii]ssue|PR) )\d+\b|\b${TICKET_KEY}\b`;
const VERB = `(?:(?:[Cc]los|[Ff]ix|[Rr]esolv|[Aa]ddress|[Rr]elat|[Ii]mplement)(?:e|es|ed|ing)?|[Rr]efs?|[Rr]eferences?|[Ss]ee|[Pp]art of|[Ii]ssues?|[Tt]icket|PR|for|to|and|also)`;
/** An issue with the words that lead up to it, as in `, closes #12`. */
const REFERENCE = String.raw`(?:\b${VERB}:? ){0,3}(?:${ISSUE})`;
const REFERENCES = `${REFERENCE}(?:[,;]? ${REFERENCE})*`;
/** Where references can be cut out and leave a whole sentence: in brackets, or on a line of their own. */
const SET_APART = String.raw` ?[([]${REFERENCES}[)\]]|^(?:[-*] )?${REFERENCES}\.?$`;
const IN_BODY = new RegExp(SET_APART, 'gm');
const IN_SUBJECT = new RegExp(String.raw`${SET_APART}|^(?:${ISSUE})(?::| -)? |(?:[,;.]| -)? ${REFERENCES}\.?$`, 'g');

export function citesUnknownIssue(text: string, input: ModelInput): boolean {
  return (
    /\d/.test(text) &&
    [...text.matchAll(new RegExp(ISSUE, 'g'))].some(([issue]) => !input.citesIssue(/\d+$/.exec(issue)?.[0] ?? ''))
  );
}

/** An unknown issue in the middle of the subject's sentence stays, as the subject cannot do without it. */
export function subjectWithoutUnknownIssues(subject: string, input: ModelInput): string {
  if (!citesUnknownIssue(subject, input)) return subject;
  const shorter = subject.replace(IN_SUBJECT, (references) => keepKnown(references, input)).trim();
  return /^(\S+: )?\w*$/.test(shorter) ? subject : shorter;
}

/** Drops the references to unknown issues, and any sentence that cannot do without its reference. */
export function bodyWithoutUnknownIssues(body: string, input: ModelInput): string {
  if (!citesUnknownIssue(body, input)) return body;
  return body
    .replace(IN_BODY, (references) => keepKnown(references, input))
    .split(/(?<=[.!?。]\s|\n\n)|(?<=\n)(?=[-*] |[\w-]+: )/)
    .filter((sentence) => !citesUnknownIssue(sentence, input))
    .join('')
    .replace(/ +$/gm, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

function keepKnown(references: string, input: ModelInput): string {
  if (!citesUnknownIssue(references, input)) return references;
  const each = references.match(new RegExp(REFERENCE, 'g')) ?? [];
  const known = each.filter((reference) => !citesUnknownIssue(reference, input)).join(', ');
  return known && references.replace(new RegExp(REFERENCES), () => known);
}
