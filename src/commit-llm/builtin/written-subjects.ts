// Subjects that someone has already written: in a hint, a task, a changelog or the last release.

import { MASK } from '../../secrets/text.ts';
import { parseSubject, withoutNumber } from '../conventions/subject.ts';
import type { Material } from '../message/gather-material.ts';
import { OWN_VERSION, versionChanges } from './dependencies.ts';
import { type EditedFile, editsOf } from './edits.ts';
import { CHANGELOG } from './file-roles.ts';

const STARTS_WITH_VERB =
  /^(add|allow|avoid|bump|change|clean|create|delete|disable|document|drop|enable|extract|fix|handle|implement|improve|move|prevent|refactor|remove|rename|replace|revert|simplify|speed|stop|support|switch|update|upgrade) /i;
/** Matches a task that tells a story, asks a question or sends the agent to read. */
const NAMES_NO_CHANGE =
  /^(\W|(the|an?|i|we|you|it|this|there|my|our|in|on|if|why|how|what|when|can|could|is|do|hi|hey|read|look|see|check|find|investigate|review|continue|work|follow|run)\b)|\?$|^\S+$/i;
const BULLET = /^\s*[-*] +/;

/** Whether a text can serve as a subject as it is. */
export function isSubject(text: string): boolean {
  const { style, text: description } = parseSubject(text);
  return text.length <= 72 && !text.includes('\n') && (style === 'conventional' || STARTS_WITH_VERB.test(description));
}

const firstSentence = (text: string): string => text.trim().split(/(?<!\b[ei]\.[ge])\.(?:\s|$)|\n/)[0] ?? '';

/** The task's first sentence, if that names a change. */
export function taskSubject(task = ''): string | undefined {
  const sentence = firstSentence(task).replace(/^please,? /i, '');
  return sentence && !NAMES_NO_CHANGE.test(sentence) && !sentence.includes(MASK) ? sentence : undefined;
}

/** The first sentence of the one entry that a change adds to the changelog, without its links and credits. */
export function changelogEntry(files: readonly EditedFile[]): string | undefined {
  const edits = editsOf(files.filter(({ path }) => CHANGELOG.test(path)));
  const start = edits.findIndex(({ text }) => BULLET.test(text));
  const isOneEntry =
    edits.filter(({ text }) => BULLET.test(text)).length === 1 && edits.every(({ sign }) => sign === '+');
  // An entry below a new version's heading may tell of an earlier commit.
  if (!isOneEntry || files.length === 1 || edits.slice(0, start).some(({ text }) => /\d/.test(text))) return undefined;
  const entry = edits
    .slice(start)
    .map(({ text }) => text.trim())
    .join(' ')
    .replace(BULLET, '')
    .slice(0, 400);
  const plain = entry.replace(/,? *(see )?\(?(\[?#\d|[:{](issue|pr)\b).*|\]\(.*?\)|[:{]\w+[:}](?=`)|[[~]/g, '');
  return plain.includes(' ') && !entry.includes(MASK) ? firstSentence(plain) : undefined;
}

/** The last release's subject, with the new version. */
export function releaseSubject({ history, convention }: Material, files: readonly EditedFile[]): string | undefined {
  const { from, to } = versionChanges(files).find(({ name }) => name === OWN_VERSION) ?? {};
  if (!from || !to || !/^[v\d.]+$/.test(to) || convention.ticket) return undefined;
  const last = history.find(({ subject, paths }) => {
    const { text, ticket } = parseSubject(subject);
    const namesOldVersion = /^(\S+ ){0,3}\S+$/.test(text) && text.endsWith(from);
    // A subject with a ticket cannot be reused, as the ticket was that release's own.
    return namesOldVersion && !ticket && paths.includes(files[0]?.path ?? '');
  });
  return last && withoutNumber(last.subject).slice(0, -from.length) + to;
}
