// Chooses the type, scope or emoji that goes before a subject that was written with no model.
import { withoutToolCommits } from '../conventions/convention.ts';
import { parseSubject, type Subject } from '../conventions/subject.ts';
import type { ChangedFile } from '../diff/read-change.ts';
import type { Material } from '../message/gather-material.ts';
import type { Role } from './file-roles.ts';
import { commonDirectory, type Intent, stemOf } from './phrase.ts';

/** Conventional types, best first, and a gitmoji with its code. */
type Labels = [types: string, emoji: string, code: string];

/**
 * The labels for a change of unknown kind. `feat` and `fix` start releases, and `refactor` promises the same behaviour,
 * so none of those is the first guess.
 */
const UNKNOWN: Labels = ['chore build refactor', '🔧', ':wrench:'];
const FEATURE: Labels = ['feat', '✨', ':sparkles:'];
/** The labels that the diff alone justifies. */
const EVIDENT: Partial<Record<Intent | Role, Labels>> = {
  dependency: ['chore build', '⬆️', ':arrow_up:'],
  release: ['chore', '🔖', ':bookmark:'],
  typo: ['docs', '✏️', ':pencil2:'],
  comment: ['docs chore', '💡', ':bulb:'],
  format: ['style chore', '🎨', ':art:'],
  rename: ['refactor chore', '🚚', ':truck:'],
  docs: ['docs', '📝', ':memo:'],
  test: ['test', '✅', ':white_check_mark:'],
  ci: ['ci chore', '👷', ':construction_worker:'],
  build: UNKNOWN,
  derived: UNKNOWN,
};
const BY_WORDS: [RegExp, Labels][] = [
  [/^(\w+\/)?((bug|hot)?fix(e[sd])?|bug|repair|correct)\b/i, ['fix', '🐛', ':bug:']],
  [/^(\w+\/)?(feat(ure)?|add(ed)?|implement|support|introduce)\b/i, FEATURE],
  [/^(\w+\/)?(refactor|simplify)\b/i, ['refactor chore', '♻️', ':recycle:']],
];
const LEADING_EMOJI = /^(:\w+:|\p{Extended_Pictographic}\uFE0F?) /u;

/** `files` are the change's main files, largest first. `stated` is the subject, if someone has written it. */
type Change = { role: Role; intent: Intent; files: readonly ChangedFile[]; stated: string | undefined };

/** The prefix that the history would give this change. Its `text` is an emoji, where one follows the type. */
export function prefixFor(material: Material, change: Change): Subject {
  const { style = 'none', ticket, ticketLayout, types, allowedTypes } = material.convention;
  const base = { style, ticket, ticketLayout, text: '' };
  const [names, emoji, code] = labelsOf(material, change);
  if (style === 'gitmoji') return { ...base, type: types[0]?.startsWith(':') ? code : emoji };
  const type = names.split(' ').find((name) => allowedTypes?.includes(name) ?? true) ?? allowedTypes?.[0];
  return { ...base, type, scope: scopeOf(material, change), text: emojiAfterType(material, type, { emoji, code }) };
}

/**
 * The emoji to put after the type, if most past subjects have one there. It is the emoji that the history used with
 * this type, or else `own`.
 */
function emojiAfterType({ history }: Material, type: string | undefined, own: { emoji: string; code: string }): string {
  const past = withoutToolCommits(history).map(({ subject }) => parseSubject(subject));
  const marked = past.filter((subject) => subject.style === 'conventional' && LEADING_EMOJI.test(subject.text));
  if (marked.length * 2 <= past.length) return '';
  const usual = LEADING_EMOJI.exec(marked.find((subject) => subject.type === type)?.text ?? '')?.[1];
  return `${usual ?? (marked[0]?.text.startsWith(':') ? own.code : own.emoji)} `;
}

function labelsOf({ branch, hint, purpose }: Material, { role, intent, stated }: Change): Labels {
  // A diff does not show whether it mends something, but the user may have said so.
  const evidence = [stated, hint, purpose.task, purpose.description, purpose.mode, branch];
  const [said] = evidence.flatMap((text) => BY_WORDS.filter(([words]) => words.test(text ?? '')));
  const evident = role === 'code' && stated && said ? undefined : (EVIDENT[intent] ?? EVIDENT[role]);
  return evident ?? said?.[1] ?? (intent === 'feature' ? FEATURE : UNKNOWN);
}

/** The scope or area that past commits to the same files had, if the path names it. */
function scopeOf({ convention, history }: Material, { role, intent, files }: Change): string | undefined {
  const { style, scoped, allowedScopes, scopes } = convention;
  if (scoped === 'never' || !style || style === 'none') return undefined;
  const known = allowedScopes ?? scopes;
  if (intent === 'dependency' && known.includes('deps')) return 'deps';
  // With many files the scope comes from their common directory, as one file's name would misdescribe the rest.
  const directory = files.length > 4 ? commonDirectory(files.map((file) => file.path)) : '';
  const path = directory || (files[0]?.path ?? '');
  const isArea = style !== 'conventional';
  const fits = (scope = ''): boolean =>
    scope !== '' && (isArea || known.includes(scope)) && path.toLowerCase().includes(scope.toLowerCase());
  const related = withoutToolCommits(history).filter(({ paths }) => paths.some((past) => past.startsWith(path)));
  const used = related
    .map(({ subject }) => parseSubject(subject))
    .map(({ scope, type }) => scope ?? (isArea ? type : undefined));
  const usual = used.find((scope) => fits(scope) && (isArea || scope !== role));
  if (usual || (!isArea && scoped !== 'always')) return usual;
  return known.find(fits) ?? allowedScopes?.[0] ?? stemOf(path).replace(/[^\p{L}\p{N}_.+-]+/gu, '-');
}
