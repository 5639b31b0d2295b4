import { plural, printable } from '../../core/text.ts';
import type { ChangedFile } from '../diff/change.ts';
import type { Material } from '../message/material.ts';
import { maskSecrets } from '../secrets/mask.ts';
import { maskPatch } from '../secrets/patch.ts';
import { MASK } from '../secrets/text.ts';
import { formatSubject, parseSubject, splitMessage, startsCapitalized } from '../voice/subject.ts';
import { byFiles, describeFiles } from './describe.ts';
import { placeOf } from './phrase.ts';
import { prefixFor } from './prefix.ts';
import { mainFiles, roleOf, stemOf, weightOf } from './roles.ts';
import { routineSubject } from './routine.ts';

const COMFORTABLE_LENGTH = 64;
const MOST_BULLETS = 8;
/** Of a larger change only the names of the files are read. */
const MOST_LINES = 20_000;
const PLACEHOLDER =
  /^((fixup|squash|amend)! .*|(wip|tmp|temp|checkpoint)\b.*|.{1,3}|(fix(es|ed)?|updates?|changes|more|stuff|save|test|oops|cleanup)\.?)$/i;
const FOLLOW_UP =
  /^(address|apply|fix|run)\w* (the )?(code )?(review|feedback|comments|suggestions|lint|typos?|format|tests?|ci)\b/i;
const STARTS_WITH_VERB =
  /^(add|allow|avoid|bump|change|clean|create|delete|disable|document|drop|enable|extract|fix|handle|implement|improve|move|prevent|refactor|remove|rename|replace|revert|simplify|speed|stop|support|switch|update|upgrade) /i;
const INSTRUCTION =
  /^(mention|write|say|be|focus|explain|describe|(keep|make) it|use .*(conventional|\w*moji|tense)|don't|do not|in \w+$)\b/i;

/** A true message from the diff alone, in the history's style. It reuses the words of earlier commits and of a hint. */
export function builtinMessage(material: Material): string {
  const [hint, description, task] = [material.hint, material.purpose.description, material.purpose.task].map(
    (text) => text && maskSecrets(text),
  );
  const { ticket } = material.purpose;
  const earlier = material.earlier.filter(
    (message) => !PLACEHOLDER.test(parseSubject(splitMessage(message).subject).text),
  );
  const substantial = earlier.filter((message) => !FOLLOW_UP.test(parseSubject(splitMessage(message).subject).text));
  const [only] = earlier.length === 1 ? earlier : substantial.length === 1 ? substantial : [];
  if (only && !hint) return only;

  const files = readable(material.files);
  const given = [hint, earlier.length > 1 ? description : undefined].find((text) => text && isSubject(text));
  const subject = only && !given ? splitMessage(only).subject : subjectOf({ ...material, files }, given);
  const details = outline(files).filter((line) => !subject.toLowerCase().endsWith(line.toLowerCase()));
  const bullets = earlier.length > 1 ? earlier.map((message) => splitMessage(message).subject) : only ? [] : details;
  const aim = description ?? task;
  const trailers = [
    aim && aim !== given && aim.length <= 100 && !aim.includes('\n') && `Task: ${aim}`,
    ticket && !subject.includes(ticket) && `Refs: ${ticket}`,
  ];
  const paragraphs = [
    subject,
    hint !== given && !INSTRUCTION.test(hint ?? '') && hint && wrap(withCase(hint, true)),
    earlier.length === 1 && splitMessage(only ?? '').body,
    bullets.map((line) => `- ${line}`).join('\n'),
    trailers.filter(Boolean).join('\n'),
  ];
  return printable(paragraphs.filter(Boolean).join('\n\n'));
}

function isSubject(text: string): boolean {
  const { style, text: description } = parseSubject(text);
  return text.length <= 72 && !text.includes('\n') && (style === 'conventional' || STARTS_WITH_VERB.test(description));
}

/** A message is published, so it is written from masked lines too. */
function readable(files: readonly ChangedFile[]): ChangedFile[] {
  let left = MOST_LINES;
  return files.map((file) => {
    left -= file.lines.length;
    const lines = left < 0 || file.lines.length === 0 ? [] : maskPatch(file, []).map((line) => line.replace(/\r$/, ''));
    // Two different secrets read the same once they are masked.
    return { ...file, lines, cut: file.cut || lines.some((line) => line.includes(MASK)) };
  });
}

function subjectOf(material: Material, given: string | undefined): string {
  const { style = 'none', capitalized = style === 'none', period, longest } = material.convention;
  const { role, files } = mainFiles(material.files);
  const routine = given === undefined && routineSubject(material, files);
  if (routine) return routine;
  const { intent, wordings } = describeFiles(role, files);
  const stated = given === undefined ? undefined : parseSubject(given);
  const prefix = prefixFor(material, { role, intent, files });
  if (stated?.style === style) Object.assign(prefix, { type: stated.type, scope: stated.scope });
  const dress = (text: string): string =>
    formatSubject({ ...prefix, text: withCase(text, capitalized).replace(/\.?$/, period ? '.' : '') }).replace(
      /\s+/g,
      ' ',
    );
  // The prefix may have named the file already.
  const place = stemOf(files[0]?.path ?? '') === stemOf(prefix.scope ?? '') ? placeOf(files) : undefined;
  const lines = wordings.map((text) =>
    dress(text.replace(/ (?:in|to|from|of) (\S+)$/, (all, name) => (name === place ? '' : all))),
  );
  const within = (length: number): string | undefined => lines.find((line) => line.length <= length);
  if (stated && dress(stated.text).length <= longest) return dress(stated.text);
  return within(Math.min(COMFORTABLE_LENGTH, longest)) ?? lines.at(-1) ?? '';
}

/** A line for each of the largest files, if the subject cannot cover them. */
function outline(files: readonly ChangedFile[]): string[] {
  const written = files.filter((file) => roleOf(file) !== 'derived').sort((a, b) => weightOf(b) - weightOf(a));
  const isUniform = new Set(written.map(roleOf)).size === 1 && written.length <= 3;
  if (written.length < 2 || (isUniform && written.every((file) => weightOf(file) < 10))) return [];
  const lines = written.slice(0, MOST_BULLETS).map((file) => {
    const [name = ''] = byFiles([file]).wordings;
    const [wording = name] = describeFiles(roleOf(file), [file]).wordings.filter(({ length }) => length <= 70);
    return withCase(wording, true).replace(/\s+/g, ' ');
  });
  const rest = written.length - lines.length;
  return [...new Set(lines), ...(rest > 0 ? [`Change ${plural(rest, 'more file')}`] : [])];
}

function withCase(text: string, capitalized: boolean): string {
  if (startsCapitalized(text) === undefined) return text;
  return text.replace(/^./u, (first) => (capitalized ? first.toUpperCase() : first.toLowerCase()));
}

function wrap(text: string): string {
  return text.replace(/(?=.{73})(.{1,72}) +/g, '$1\n');
}
