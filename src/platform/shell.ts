import { IS_MACOS } from './system.ts';

/** The shell that runs the command lines of settings and project files. */
export const SHELL = '/bin/sh';

/** Whether new terminals start login shells, which do not read `.bashrc`. */
export const TERMINALS_START_LOGIN_SHELLS = IS_MACOS;

/** An escaped character or a quoted string, which may still be open at the end of the line. */
export const QUOTED = /\\(.?)|'([^']*)'?|"((?:[^"\\]|\\.?)*)"?/gs;
const WORD = new RegExp(`(?:${QUOTED.source}|\\S)+`, 'gs');

/** Splits a command line as a shell does. The words keep their quotes. */
export function splitWords(line: string): string[] {
  return line.match(WORD) ?? [];
}

/** A word without its quotes. Nothing is expanded. */
export function unquote(word: string): string {
  return word.replace(
    QUOTED,
    (_quoted, escaped?: string, single?: string, double?: string) =>
      escaped ?? single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? '',
  );
}
