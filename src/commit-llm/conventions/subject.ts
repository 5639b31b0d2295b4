export type PrefixStyle = 'conventional' | 'area' | 'bracket' | 'gitmoji' | 'none';

/** A subject line, taken apart. */
export interface Subject {
  style: PrefixStyle;
  /** A conventional type, or a gitmoji. */
  type?: string;
  /** A conventional scope, or the area of `area: …` and `[area] …`. */
  scope?: string;
  /** Where the ticket stands, such as `[KEY] TEXT`, or `scope` if the ticket is the scope. */
  ticketLayout?: string;
  ticket?: string;
  /** The description, without the prefix, the ticket and a pull request's number. */
  text: string;
}

export const CONVENTIONAL_TYPES = 'feat fix docs style refactor perf test build ci chore revert'.split(' ');
const RARER_TYPES = 'release types deps tests doc feature wip dx workflow'.split(' ');

export const TICKET_KEY = String.raw`(?!(?:UTF|SHA|ISO|RFC|CVE|GHSA|PEP|AES|GPT)-)[A-Z][A-Z0-9]+-\d+`;
const LEADING_TICKET = new RegExp(String.raw`^([[(]?)(${TICKET_KEY})([\])]?(?::| -| \|)? +)(.*)`);
const TRAILING_TICKET = new RegExp(String.raw`^(.*?)( [[(]?)(${TICKET_KEY})([\])]?)$`);
const ONLY_TICKET = new RegExp(`^${TICKET_KEY}$`);
const EMOJI = /^(:[a-z0-9_+-]+:|\p{Extended_Pictographic}(?:\uFE0F|\u200D|\p{Extended_Pictographic})*) *(.*)/u;

/** Drops the pull request's number that a forge adds when it merges. */
export function withoutNumber(line: string): string {
  return line.trim().replace(/( \([#!]\d+\))+$/, '');
}

export function parseSubject(line: string): Subject {
  const subject = withoutNumber(line);
  const [leading, open, key, close, after] = LEADING_TICKET.exec(subject) ?? [];
  if (leading) return { ...parsePrefix(after ?? ''), ticket: key, ticketLayout: `${open}KEY${close}TEXT` };
  const [trailing, before, opening, ticket, closing] = TRAILING_TICKET.exec(subject) ?? [];
  if (trailing) return { ...parsePrefix(before ?? ''), ticket, ticketLayout: `TEXT${opening}KEY${closing}` };
  const parsed = parsePrefix(subject);
  if (!parsed.scope || !ONLY_TICKET.test(parsed.scope)) return parsed;
  return { ...parsed, scope: undefined, ticket: parsed.scope, ticketLayout: 'scope' };
}

function parsePrefix(subject: string): Subject {
  const [, emoji, rest = ''] = EMOJI.exec(subject) ?? [];
  if (emoji) return { style: 'gitmoji', type: emoji, text: rest };
  const [, type = '', scope, text = ''] = /^([a-z]+)(?:\(([^()]*)\))?!?: +(.*)/.exec(subject) ?? [];
  if (scope !== undefined || [...CONVENTIONAL_TYPES, ...RARER_TYPES].includes(type)) {
    return { style: 'conventional', type, scope: scope || undefined, text };
  }
  const [, area, areaText = ''] = /^([\p{L}\p{N}_./*@{}+-]+(?:, ?[\w./*{}+-]+)*): +(.*)/u.exec(subject) ?? [];
  if (area) return { style: 'area', scope: area, text: areaText };
  const [, tag, tagText = ''] = /^\[([^\]]+)\]:? +(.*)/.exec(subject) ?? [];
  return tag ? { style: 'bracket', scope: tag, text: tagText } : { style: 'none', text: subject };
}

export function formatSubject({ style, type, scope, ticket, ticketLayout, text }: Subject): string {
  const inner = ticket && ticketLayout === 'scope' ? ticket : scope;
  const prefix = {
    conventional: `${type}${inner ? `(${inner})` : ''}: `,
    area: `${inner}: `,
    bracket: `[${inner}] `,
    gitmoji: `${type} `,
    none: '',
  }[style];
  if (!ticket || !ticketLayout || ticketLayout === 'scope') return prefix + text;
  return ticketLayout.replace(/KEY|TEXT/g, (part) => (part === 'KEY' ? ticket : prefix + text));
}

/** Undefined if the first word has no case to choose: a name such as `URL` or `getUser`, or another script. */
export function startsCapitalized(text: string): boolean | undefined {
  const first = /^(\p{L})\p{Ll}*(?![\p{L}\p{N}_.(])/u.exec(text)?.[1];
  return first && first.toLowerCase() !== first.toUpperCase() ? first === first.toUpperCase() : undefined;
}

export function splitMessage(message: string): { subject: string; body: string } {
  const [subject = '', ...rest] = message.split('\n');
  return { subject, body: rest.join('\n').trim() };
}
