// Learns how a repository writes its commit messages from its history.
import type { PastCommit } from '../../git/commits/read-messages.ts';
import { languageOf } from './language.ts';
import { type PrefixStyle, parseSubject, type Subject, startsCapitalized } from './subject.ts';

/** How a repository writes its subjects. An undefined field sets no rule. */
export interface Convention {
  style?: PrefixStyle;
  /** The types and scopes in use, commonest first. */
  types: string[];
  scopes: string[];
  allowedTypes?: string[];
  allowedScopes?: string[];
  scoped?: 'never' | 'always';
  /** Whether the first word after any prefix starts with a capital. */
  capitalized?: boolean;
  period?: boolean;
  /** The longest subject line, in characters. */
  longest: number;
  language?: string;
  /** The ticket that this commit's subject should carry. */
  ticket?: string;
  /** As in `Subject`. */
  ticketLayout?: string;
  body?: BodyRules;
}

/** What commitlint demands of a body. Lengths are in characters. */
export interface BodyRules {
  lineLength?: number;
  shortest?: number;
  /** 0 if there must be no body. */
  longest?: number;
  capitalized?: boolean;
  period?: boolean;
}

/** A convention is what people do now, so only this many of the latest subjects decide it. */
const RECENT_SUBJECTS = 60;
const USUAL_LIMIT = 72;
const WRITTEN_BY_TOOLS = /^(Revert "|Reapply "|Merge |(fixup|squash|amend)! |Initial commit$|v?\d+\.\d+\S*$)/i;

/** The commits whose subjects a person or an agent chose. */
export function withoutToolCommits(history: readonly PastCommit[]): PastCommit[] {
  return history.filter(
    ({ author, subject }) => !/\[bot\]|^(renovate|dependabot)/i.test(author) && !WRITTEN_BY_TOOLS.test(subject),
  );
}

/** `history` is newest first. `ticket` is the worktree's ticket, and is preferred to a key in the branch's name. */
export function detectConvention(history: readonly PastCommit[], branch = '', ticket?: string): Convention {
  const own = withoutToolCommits(history);
  const all = own.map(({ subject }) => parseSubject(subject));
  const recent = all.slice(0, RECENT_SUBJECTS);
  const style = styleOf(recent);
  const alike = recent.filter((subject) => subject.style === style);
  const examples = all.filter((subject) => subject.style === style);
  const lengths = own.map(({ subject }) => subject.length).sort((a, b) => a - b);
  const unscoped = style === 'conventional' && examples.length >= 5 && !examples.some(({ scope }) => scope);
  const ticketLayout = majority(recent.map((subject) => subject.ticketLayout ?? '')) || undefined;
  return {
    style,
    types: byFrequency(examples.flatMap(({ type }) => type ?? [])),
    scopes: byFrequency(examples.flatMap(({ scope }) => scope ?? [])),
    scoped: unscoped && ticketLayout !== 'scope' ? 'never' : undefined,
    capitalized: majority(alike.flatMap(({ text }) => startsCapitalized(text) ?? [])),
    period: majority(alike.map(({ text }) => /[^.]\.$/.test(text))),
    longest: Math.min(100, Math.max(USUAL_LIMIT, lengths[Math.floor(lengths.length * 0.9)] ?? 0)),
    language: languageOf(recent.map(({ text }) => text)),
    ticket: ticketLayout && ticketOf(all, `${ticket ?? ''} ${branch}`),
    ticketLayout,
  };
}

function styleOf(subjects: readonly Subject[]): PrefixStyle | undefined {
  const styles = subjects.map(({ style }) => style);
  const typed = subjects.filter(
    ({ style, type, scope }) => style === 'conventional' && (scope || /^(feat|fix|chore)$/.test(type ?? '')),
  );
  // In a history that mostly uses `area: …` subjects, `docs:` and `test:` are areas and not conventional types.
  const usesAreas = styles.filter((style) => style === 'area').length > typed.length;
  return majority(styles.map((style) => (usesAreas && style === 'conventional' ? 'area' : style)));
}

/**
 * The first ticket key in the text. A key in lower case, such as `abc-12` in a branch's name, counts only if a past
 * subject has a ticket that starts with `ABC-`.
 */
function ticketOf(subjects: readonly Subject[], text: string): string | undefined {
  const projects = new Set(subjects.map(({ ticket }) => ticket?.split('-')[0]));
  return [...text.matchAll(/(?<![A-Za-z0-9])([A-Za-z][A-Za-z0-9]+)-\d+/g)]
    .find(([, project = '']) => projects.has(project.toUpperCase()) || project === project.toUpperCase())?.[0]
    .toUpperCase();
}

/** The value that more than half of `values` have, if any. */
function majority<T>(values: readonly T[]): T | undefined {
  const [first] = byFrequency(values);
  return values.filter((value) => value === first).length * 2 > values.length ? first : undefined;
}

/** The distinct values, commonest first. */
function byFrequency<T>(values: readonly T[]): T[] {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).map(([value]) => value);
}
