import { posix } from 'node:path';
import type { ChangedFile } from '../diff/change.ts';
import type { Material } from '../message/material.ts';
import { ownVoice } from '../voice/convention.ts';
import { parseSubject, type Subject } from '../voice/subject.ts';
import type { Intent } from './phrase.ts';
import { commonDirectory, type Role, stemOf } from './roles.ts';

/** Conventional types, best first, and a gitmoji with its code. */
type Labels = [types: string, emoji: string, code: string];

const BY_INTENT: Partial<Record<Intent, Labels>> = {
  dependency: ['chore build', '⬆️', ':arrow_up:'],
  release: ['chore', '🔖', ':bookmark:'],
  typo: ['docs', '✏️', ':pencil2:'],
  comment: ['docs chore', '💡', ':bulb:'],
  format: ['style chore', '🎨', ':art:'],
};
const BY_ROLE: Partial<Record<Role, Labels>> = {
  docs: ['docs', '📝', ':memo:'],
  test: ['test', '✅', ':white_check_mark:'],
  ci: ['ci chore', '👷', ':construction_worker:'],
  build: ['chore build', '🔧', ':wrench:'],
  derived: ['chore build', '⬆️', ':arrow_up:'],
};
const FIX: Labels = ['fix', '🐛', ':bug:'];
const FEATURE: Labels = ['feat', '✨', ':sparkles:'];
const IN_CODE: Partial<Record<Intent, Labels>> = {
  add: FEATURE,
  remove: ['refactor chore', '🔥', ':fire:'],
  rename: ['refactor chore', '🚚', ':truck:'],
  change: ['fix refactor feat', '♻️', ':recycle:'],
};
const SAYS_FIX = /^(fix|bugfix|hotfix|bug)\b/i;

interface Change {
  role: Role;
  intent: Intent;
  /** The main ones, largest first. */
  files: readonly ChangedFile[];
}

/** The prefix that the history would give this change. */
export function prefixFor(material: Material, change: Change): Omit<Subject, 'text'> {
  const { style = 'none', ticket, ticketLayout, types, allowedTypes } = material.convention;
  const base = { style, ticket, ticketLayout };
  if (style === 'none') return base;
  const precedents = precedentsOf(material, change.files);
  if (style === 'area' || style === 'bracket') return { ...base, scope: areaOf(precedents, change.files) };

  const [names, emoji, code] = labelsOf(material, change);
  if (style === 'gitmoji') {
    const bare = (text: string): string => text.replace('\uFE0F', '');
    return {
      ...base,
      type: types[0]?.startsWith(':') ? code : (types.find((type) => bare(type) === bare(emoji)) ?? emoji),
    };
  }
  const fitting = names.split(' ').filter((name) => allowedTypes?.includes(name) ?? true);
  // Without a clear habit in these files, the first is the likeliest.
  const usual: Precedent = { style, type: fitting[0], text: '', weight: 1 };
  const type = favourite([usual, ...precedents], ({ type }) => (fitting.includes(type ?? '') ? type : undefined));
  return { ...base, type: type ?? allowedTypes?.[0], scope: scopeOf(material, precedents, change) };
}

function labelsOf({ branch = '', hint = '', purpose }: Material, { role, intent }: Change): Labels {
  const evident = BY_INTENT[intent] ?? BY_ROLE[role];
  if (evident) return evident;
  // A diff does not show whether it mends something, but the user may have said so.
  if ([hint, branch, purpose.task ?? '', purpose.description ?? ''].some((text) => SAYS_FIX.test(text))) return FIX;
  return intent === 'change' && /^feat(ure)?\b/.test(branch) ? FEATURE : (IN_CODE[intent] ?? FEATURE);
}

type Precedent = Subject & { weight: number };

/** Past subjects, each weighed by how much of its commit lay in the same files or, far less, the same directories. */
function precedentsOf({ history }: Material, files: readonly ChangedFile[]): Precedent[] {
  const paths = new Map(files.slice(0, 20).map(({ path }, index) => [path, 1 / (index + 1)]));
  const directories = new Set([...paths.keys()].map(posix.dirname));
  return ownVoice(history).flatMap(({ subject, paths: touched }) => {
    const closeness = (path: string): number => paths.get(path) ?? (directories.has(posix.dirname(path)) ? 0.02 : 0);
    const weight = touched.reduce((sum, path) => sum + closeness(path), 0) / touched.length;
    return weight > 0 ? { ...parseSubject(subject), weight } : [];
  });
}

function favourite<T>(
  precedents: readonly Precedent[],
  choiceOf: (precedent: Precedent) => T | undefined,
): T | undefined {
  const votes = new Map<T, number>();
  for (const precedent of precedents) {
    const choice = choiceOf(precedent);
    if (choice !== undefined) votes.set(choice, (votes.get(choice) ?? 0) + precedent.weight);
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}

const isNamedIn = (path: string, scope: string): boolean => path.toLowerCase().includes(scope.toLowerCase());

/** A past area counts if the path names it; otherwise it must have been used for these very files. */
function areaOf(precedents: readonly Precedent[], files: readonly ChangedFile[]): string {
  const path = files[0]?.path ?? '';
  const directory = files.length > 4 ? posix.basename(commonDirectory(files.map((file) => file.path))) : '';
  const own: Precedent = {
    style: 'area',
    text: '',
    scope: (directory || stemOf(path)).replace(/[^\p{L}\p{N}_.+-]+/gu, '-'),
    weight: 0.6,
  };
  const weighed = precedents.map((precedent) => {
    const scope = precedent.scope ?? precedent.type;
    return { ...precedent, scope, weight: precedent.weight * (scope && isNamedIn(path, scope) ? 2 : 0.5) };
  });
  return favourite([own, ...weighed], ({ scope }) => scope) ?? '';
}

function scopeOf(
  { convention }: Material,
  precedents: readonly Precedent[],
  { intent, files }: Change,
): string | undefined {
  const { scoped, allowedScopes, scopes } = convention;
  if (scoped === 'never') return undefined;
  const known = allowedScopes ?? scopes;
  if (intent === 'dependency' && known.includes('deps')) return 'deps';
  const path = files[0]?.path ?? '';
  const isFor = (scope: string): boolean => known.includes(scope) && isNamedIn(path, scope);
  const usual = favourite(precedents, ({ scope = '' }) => (scope === '' || isFor(scope) ? scope : undefined));
  if (usual || scoped !== 'always') return usual || undefined;
  return known.find(isFor) ?? allowedScopes?.[0] ?? stemOf(path);
}
