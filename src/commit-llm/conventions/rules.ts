import type { BodyRules, Convention } from './convention.ts';
import { couldBeIn } from './language.ts';
import {
  CONVENTIONAL_TYPES,
  formatSubject,
  parseSubject,
  type Subject,
  splitMessage,
  startsCapitalized,
} from './subject.ts';

/** One sentence for the prompt, with the test that a reply must pass. */
interface ConventionRule {
  says: string;
  holds(subject: Subject, line: string, body: string): boolean;
}

const firstFew = (names: readonly string[]): string => names.slice(0, 15).join(', ');

/** What the prompt states and what a reply is checked against come from this one list, so they cannot disagree. */
export function rulesOf(convention: Convention): ConventionRule[] {
  const { capitalized, period, longest, language, ticket, ticketLayout, style } = convention;
  const rules = prefixRules(convention);
  if (ticket) {
    const example = formatSubject({
      style: style ?? 'none',
      type: 'type',
      scope: 'area',
      text: '…',
      ticket,
      ticketLayout,
    });
    rules.push({
      says: `Put the ticket in the subject like this: ${example}`,
      holds: (_, line) => line.includes(ticket),
    });
  }
  if (capitalized !== undefined) {
    rules.push({
      says: `Start the description with a ${capitalized ? 'capital' : 'lower-case'} letter.`,
      holds: ({ text }) => startsCapitalized(text) !== !capitalized,
    });
  }
  rules.push(
    {
      says: `End the subject ${period ? 'with' : 'without'} a full stop.`,
      holds: ({ text }) => /[.。]$/.test(text) === !!period,
    },
    { says: `Never go over ${longest} characters in the subject.`, holds: (_, line) => [...line].length <= longest },
  );
  if (language) {
    const holds: ConventionRule['holds'] = ({ text }, _, body) =>
      couldBeIn(language, text) && couldBeIn(language, body);
    rules.push({ says: `Write in this language: ${language}.`, holds });
  }
  return [...rules, ...bodyRules(convention.body ?? {})];
}

/** The length of a body's lines is no rule for the model: the body is wrapped afterwards. */
function bodyRules({ shortest, longest, capitalized, period }: BodyRules): ConventionRule[] {
  const rules: ConventionRule[] = [];
  const add = (says: string, holds: (body: string) => boolean): void => {
    rules.push({ says, holds: (_subject, _line, body) => holds(body) });
  };
  if (shortest) {
    add(
      `Always write a body${shortest > 1 ? `, of at least ${shortest} characters` : ''}.`,
      (body) => body.length >= shortest,
    );
  }
  if (longest !== undefined) {
    add(longest ? `Keep the body within ${longest} characters.` : 'Write no body.', (body) => body.length <= longest);
  }
  if (capitalized !== undefined) {
    add(
      `Start a body with a ${capitalized ? 'capital' : 'lower-case'} letter.`,
      (body) => startsCapitalized(body) !== !capitalized,
    );
  }
  if (period !== undefined) {
    add(`End a body ${period ? 'with' : 'without'} a full stop.`, (body) => !body || body.endsWith('.') === period);
  }
  return rules;
}

function prefixRules(convention: Convention): ConventionRule[] {
  const { style, types, scopes } = convention;
  const inUse = scopes.length > 0 ? ` Areas in use: ${firstFew(scopes)}.` : '';
  const hasStyle = (subject: Subject): boolean => subject.style === style;
  switch (style) {
    case 'conventional':
      return conventionalRules(convention);
    case 'area': {
      const holds = (subject: Subject): boolean =>
        hasStyle(subject) ||
        (subject.style === 'conventional' && !subject.scope && !/^(feat|fix|chore)$/.test(subject.type ?? ''));
      return [{ says: `Write the subject as "area: description", naming the part that changed.${inUse}`, holds }];
    }
    case 'bracket':
      return [{ says: `Write the subject as "[area] description".${inUse}`, holds: hasStyle }];
    case 'gitmoji':
      return [{ says: `Start the subject with one gitmoji. Those in use: ${firstFew(types)}.`, holds: hasStyle }];
    case 'none':
      return [
        { says: 'Use no prefix in the subject: no "feat:" or other type, no area and no emoji.', holds: hasStyle },
      ];
    default:
      return [];
  }
}

function conventionalRules({ types, scopes, allowedTypes, allowedScopes, scoped }: Convention): ConventionRule[] {
  const known = allowedTypes ?? [...new Set([...types, ...CONVENTIONAL_TYPES])];
  const shape = scoped === 'never' ? 'type' : 'type(scope)';
  const rules: ConventionRule[] = [
    {
      says: `Write the subject as "${shape}: description", with one of these types: ${known.join(', ')}.`,
      // `parseSubject` reads a project's custom type with no scope as an area, and puts the type in `scope`.
      holds: ({ style, type, scope }) => known.includes((style === 'area' ? scope : type) ?? ''),
    },
  ];
  const scopeOf = ({ style, scope }: Subject): string | undefined => (style === 'conventional' ? scope : undefined);
  if (scoped === 'never') return [...rules, { says: 'Use no scope.', holds: (subject) => !scopeOf(subject) }];
  let choice = '';
  if (allowedScopes) choice = ` It must be one of: ${allowedScopes.join(', ')}.`;
  else if (scopes.length > 0) choice = ` Scopes in use: ${firstFew(scopes)}.`;
  const isAllowed = (scope: string): boolean => !allowedScopes || allowedScopes.includes(scope.trim());
  rules.push({
    says: `The scope is ${scoped === 'always' ? 'required' : 'optional'}.${choice}`,
    holds: (subject) => scopeOf(subject)?.split(',').every(isAllowed) ?? (scoped !== 'always' || !!subject.ticket),
  });
  return rules;
}

/** The rules that a message breaks, as the prompt words them. */
export function brokenRules(convention: Convention, message: string): string[] {
  const { subject: line, body } = splitMessage(message);
  const subject = parseSubject(line);
  return rulesOf(convention).flatMap(({ says, holds }) => (holds(subject, line, body) ? [] : says));
}

/** Mends the case of a subject's first letter and its full stop, which are not worth a second request to the model. */
export function withCaseAndStop({ capitalized, period }: Convention, line: string): string {
  const { text } = parseSubject(line);
  const [first = '', ...rest] = text.replace(/(?<!\.)\.$/, '');
  const isWrongCase = capitalized !== undefined && startsCapitalized(text) === !capitalized;
  const letter = isWrongCase ? first[capitalized ? 'toUpperCase' : 'toLowerCase']() : first;
  return line.replace(text, () => `${letter}${rest.join('')}${period ? '.' : ''}`);
}
