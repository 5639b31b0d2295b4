import { plural, printable } from '../../core/text.ts';
import { maskSecrets } from '../../secrets/mask.ts';
import { formatSubject, parseSubject, splitMessage, startsCapitalized } from '../conventions/subject.ts';
import type { Material } from '../message/gather-material.ts';
import { wrapBody } from '../reply/wrap-body.ts';
import { describeFiles } from './describe.ts';
import { type EditedFile, readEdits } from './edits.ts';
import { mainFiles, roleOf, weightOf } from './file-roles.ts';
import { placeOf, stemOf } from './phrase.ts';
import { prefixFor } from './prefix.ts';
import { changelogEntry, isSubject, releaseSubject, taskSubject } from './written-subjects.ts';

const MOST_BULLETS = 8;
/** Matches a subject that says nothing of its change. */
const PLACEHOLDER =
  /^((fixup|squash|amend)! .*|(wip|tmp|temp|checkpoint)\b.*|.{1,3}|(fix(es|ed)?|updates?|changes|more|stuff|save|test|oops|cleanup)\.?)$/i;
/** Matches the subject of a commit that only polishes an earlier commit. */
const FOLLOW_UP =
  /^(address|apply|fix|run)\w* (the )?(code )?(review|feedback|comments|suggestions|lint|typos?|format|tests?|ci)\b/i;
/** Matches a hint that tells a model how to write, and so does not belong in the message. */
const INSTRUCTION =
  /^(mention|write|say|be|focus|explain|describe|(keep|make) it|use .*(conventional|\w*moji|tense)|don't|do not|in \w+$)\b/i;

const descriptionIn = (message: string): string => parseSubject(splitMessage(message).subject).text;

/** Writes a message with no model: from the diff, in the history's style, reusing a hint and the earlier messages. */
export function builtinMessage(material: Material): string {
  const { purpose, knownSecrets } = material;
  const [hint, description, task] = [material.hint, purpose.description, purpose.task].map(
    (text) => text && maskSecrets(text, knownSecrets),
  );
  const earlier = material.earlier.filter((message) => !PLACEHOLDER.test(descriptionIn(message)));
  const reusable = reusableMessage(earlier);
  if (reusable && !hint) return reusable;

  const files = readEdits(material.files, knownSecrets);
  const stated = [hint, earlier.length > 1 ? description : undefined].find((text) => text && isSubject(text));
  const fromTask = purpose.opensBranch ? taskSubject(task) : undefined;
  const subject = reusable && !stated ? splitMessage(reusable).subject : subjectOf(material, files, stated ?? fromTask);
  const isHintForBody = hint && hint !== stated && !INSTRUCTION.test(hint);
  const paragraphs = [
    subject,
    isHintForBody ? wrapBody(withCase(hint, true), 72) : '',
    detailsOf(earlier, files, subject),
    trailersOf(subject, description ?? task, purpose.ticket),
  ];
  return printable(paragraphs.filter(Boolean).join('\n\n'));
}

/** The earlier message that can stand for the whole change: the only message, or the only one that is no follow-up. */
function reusableMessage(earlier: readonly string[]): string | undefined {
  if (earlier.length === 1) return earlier[0];
  const substantial = earlier.filter((message) => !FOLLOW_UP.test(descriptionIn(message)));
  return substantial.length === 1 ? substantial[0] : undefined;
}

/**
 * The subjects of several earlier messages, the body of a single earlier message, or else a line for each large file.
 */
function detailsOf(earlier: readonly string[], files: readonly EditedFile[], subject: string): string {
  const asList = (lines: string[]): string => lines.map((line) => `- ${line}`).join('\n');
  if (earlier.length > 1) return asList(earlier.map((message) => splitMessage(message).subject));
  if (earlier[0]) return splitMessage(earlier[0]).body;
  return asList(fileSummaries(files).filter((line) => !subject.toLowerCase().endsWith(line.toLowerCase())));
}

/** Names the worktree's task and ticket, unless the subject does. */
function trailersOf(subject: string, task = '', ticket = ''): string {
  const isShort = task.length <= 100 && !task.includes('\n');
  const isInSubject = subject.toLowerCase().includes(task.toLowerCase().replace(/\.$/, ''));
  const trailers: string[] = [];
  if (isShort && !isInSubject) trailers.push(`Task: ${task}`);
  if (!subject.includes(ticket)) trailers.push(`Refs: ${ticket}`);
  return trailers.join('\n');
}

/** The first wording that fits the line, with the history's prefix. `given` is a subject that the user has written. */
function subjectOf(material: Material, all: readonly EditedFile[], given: string | undefined): string {
  const { style = 'none', capitalized = style === 'none', period, longest } = material.convention;
  const { role, files } = mainFiles(all);
  const { intent, wordings } = describeFiles(files);
  const release = !given && intent === 'release' ? releaseSubject(material, files) : undefined;
  if (release) return release;
  const written = given ?? (intent === 'release' ? undefined : changelogEntry(all));
  const stated = written === undefined ? undefined : parseSubject(written);
  const usual = prefixFor(material, { role, intent, files, stated: stated?.text });
  const prefix = stated?.style === style ? { ...usual, type: stated.type, scope: stated.scope } : usual;
  // If the prefix's scope already names the file, a final "in <file>" is dropped from the wording.
  const place = stemOf(files[0]?.path ?? '') === stemOf(prefix.scope ?? '') ? placeOf(files) : undefined;
  const texts = wordings.map((text) =>
    text.replace(/ (?:in|to|from|of) (\S+)$/, (all, name) => (name === place && intent !== 'rename' ? '' : all)),
  );
  const lines = [...(stated ? [stated.text] : []), ...texts].map((text) =>
    formatSubject({
      ...prefix,
      text: prefix.text + withCase(text, capitalized).replace(/\.?$/, period ? '.' : ''),
    }).replace(/\s+/g, ' '),
  );
  return lines.find((line) => line.length <= longest) ?? lines.at(-1) ?? '';
}

/** A line for each of the largest files, if the subject cannot cover them. */
function fileSummaries(files: readonly EditedFile[]): string[] {
  const written = files.filter((file) => roleOf(file) !== 'derived').sort((a, b) => weightOf(b) - weightOf(a));
  const isUniform = new Set(written.map(roleOf)).size === 1 && written.length <= 3;
  if (written.length < 2 || (isUniform && written.every((file) => weightOf(file) < 10))) return [];
  const lines = written.slice(0, MOST_BULLETS).map((file) => {
    const wording = describeFiles([file]).wordings.find(({ length }) => length <= 70);
    return withCase(wording ?? '', true).replace(/\s+/g, ' ');
  });
  const rest = written.length - lines.length;
  return [...new Set(lines), ...(rest > 0 ? [`Change ${plural(rest, 'more file')}`] : [])];
}

function withCase(text: string, capitalized: boolean): string {
  if (startsCapitalized(text) === undefined) return text;
  return text.replace(/^./u, (first) => (capitalized ? first.toUpperCase() : first.toLowerCase()));
}
