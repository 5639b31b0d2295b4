/** Text marked by `strong`. The two marks are noncharacters, which Unicode reserves for a program's internal use. */
const STRONG_SPAN = /\uFDD0([^\uFDD1]*)\uFDD1/g;

/** Escape sequences, control characters, and the characters that change the direction of text. */
const CONTROLS =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the pattern is there to find them
  /\x1b\[[0-9;?]*[A-Za-z]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)|[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Marks the subject of a message. */
export function strong(text: string): string {
  return `\uFDD0${text}\uFDD1`;
}

export function renderStrong(message: string, style: (text: string) => string = (text) => text): string {
  return message.replace(STRONG_SPAN, (_span, text: string) => style(text));
}

/** Removes what could drive a terminal or reorder its text. Newlines and tabs stay. */
export function printable(text: string): string {
  return text.replace(CONTROLS, '');
}

/** Quotes text as one word for a POSIX shell. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** `a, b, c and 4 more` */
export function listed(names: readonly string[], most = 5): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

export const DAY_MS = 86_400_000;

/** `now`, `5m`, `3h`, `2d`, `4mo`, `1y` */
export function shortAge(milliseconds: number): string {
  const minutes = milliseconds / 60_000;
  const units = [
    ['y', 525_600],
    ['mo', 43_200],
    ['d', 1440],
    ['h', 60],
    ['m', 1],
  ] as const;
  const unit = units.find(([, size]) => minutes >= size);
  return unit ? `${Math.floor(minutes / unit[1])}${unit[0]}` : 'now';
}

export function byteSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${['B', 'kB', 'MB', 'GB'][power]}`;
}
