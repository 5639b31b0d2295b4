import { plural, printable } from '../../core/text.ts';
import { maskSecrets } from '../../secrets/mask.ts';
import { formatSubject, parseSubject, splitMessage, startsCapitalized } from '../conventions/subject.ts';
import type { Material } from '../message/material.ts';
import { wrapBody } from '../reply/wrap-body.ts';
import { describeFiles } from './describe.ts';
import { type EditedFile, readEdits } from './edits.ts';
import { mainFiles, roleOf, weightOf } from './file-roles.ts';
import { placeOf, stemOf } from './phrase.ts';
import { prefixFor } from './prefix.ts';
import { changelogEntry, isSubject, releaseSubject, taskSubject } from './written-subjects.ts';

const MOST_BULLETS = 8;
const PLACEHOLDER =
  /^((fixup|squash|amend)! .*|(wip|tmp|temp|checkpoint)\b.*|.{1,3}|(fix(es|ed)?|updates?|changes|more|stuff|save|test|oops|cleanup)\.?)$/i;
const FOLLOW_UP =
  /^(address|apply|fix|run)\w* (the )?(code )?(review|feedback|comments|suggestions|lint|typos?|format|tests?|ci)\b/i;
const INSTRUCTION =
  /^(mention|write|say|be|focus|explain|describe|(keep|make) it|use .*(conventional|\w*moji|tense)|don't|do not|in \w+$)\b/i;

/** A true message from the diff alone, in the history's style. It reuses the words of earlier commits and of a hint. */
export function builtinMessage(material: Material): string {
  const [hint, description, task] = [material.hint, material.purpose.description, material.purpose.task].map(
    (text) => text && maskSecrets(text, material.knownSecrets),
  );
  const { ticket } = material.purpose;
  const earlier = material.earlier.filter(
    (message) => !PLACEHOLDER.test(parseSubject(splitMessage(message).subject).text),
  );
  const substantial = earlier.filter((message) => !FOLLOW_UP.test(parseSubject(splitMessage(message).subject).text));
  const [only] = earlier.length === 1 ? earlier : substantial.length === 1 ? substantial : [];
  if (only && !hint) return only;

  const files = readEdits(material.files, material.knownSecrets);
  const given = [hint, earlier.length > 1 ? description : undefined].find((text) => text && isSubject(text));
  const opening = material.purpose.opensBranch ? taskSubject(task) : undefined;
  const subject = only && !given ? splitMessage(only).subject : subjectOf(material, files, given ?? opening);
  const details = fileSummaries(files).filter((line) => !subject.toLowerCase().endsWith(line.toLowerCase()));
  const bullets = earlier.length > 1 ? earlier.map((message) => splitMessage(message).subject) : only ? [] : details;
  const aim = description ?? task;
  const trailers = [
    aim &&
      !subject.toLowerCase().includes(aim.toLowerCase().replace(/\.$/, '')) &&
      aim.length <= 100 &&
      !aim.includes('\n') &&
      `Task: ${aim}`,
    ticket && !subject.includes(ticket) && `Refs: ${ticket}`,
  ];
  const paragraphs = [
    subject,
    hint !== given && !INSTRUCTION.test(hint ?? '') && hint && wrapBody(withCase(hint, true), 72),
    earlier.length === 1 && splitMessage(only ?? '').body,
    bullets.map((line) => `- ${line}`).join('\n'),
    trailers.filter(Boolean).join('\n'),
  ];
  return printable(paragraphs.filter(Boolean).join('\n\n'));
}

function subjectOf(material: Material, all: readonly EditedFile[], given: string | undefined): string {
  const { style = 'none', capitalized = style === 'none', period, longest } = material.convention;
  const { role, files } = mainFiles(all);
  const { intent, wordings } = describeFiles(files);
  const release = !given && intent === 'release' && releaseSubject(material, files);
  if (release) return release;
  const own = given ?? (intent === 'release' ? undefined : changelogEntry(all));
  const stated = own === undefined ? undefined : parseSubject(own);
  const usual = prefixFor(material, { role, intent, files, stated: stated?.text });
  const prefix = stated?.style === style ? { ...usual, type: stated.type, scope: stated.scope } : usual;
  // The prefix may have named the file already.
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
