// Fits a message to a terminal. A pipe or a log gets it as it was written: one line, with absolute paths.
import { dirname } from 'node:path';
import { displayWidth } from './toolkit/width.ts';

/** Where an absolute path starts. One in single quotes is passed over, as a shell would not expand its `~`. */
const PATH_START = /(?<=[\s("\uFDD0])(?=\/)/;
/** A word, with the spaces before it. */
const WORD = /\s*\S+/g;
/** As `WORD`, but a command is one piece up to the end of its clause, so that it can be copied from one line. */
const WORD_OR_COMMAND = /\s*(?:(?:git|cd|rm|mv|npm|gh|glab) (?:'[^']*'|"[^"]*"|[^,;.]|[,;.](?=\S))*[,;.]?|\S+)/g;

/** Writes paths from the home directory or, if `cwd` is given and is nearer, from there. */
export function shortenPaths(message: string, { home, cwd }: { home: string; cwd?: string }): string {
  const prefixes = new Map<string, string>();
  if (cwd) {
    const nearby = [cwd, dirname(cwd), dirname(dirname(cwd))];
    // A directory such as /home or /tmp is no landmark.
    for (const [up, directory] of nearby.entries())
      if (dirname(directory) !== '/') prefixes.set(directory, '../'.repeat(up));
  }
  if (home.length > 1) prefixes.set(home.replace(/\/$/, ''), '~/');
  const longestFirst = [...prefixes].sort(([a], [b]) => b.length - a.length);
  const shorten = (text: string): string => {
    // The current directory itself would read as `../name`.
    const isCwd = !!cwd && text.startsWith(cwd) && !/^[\w/-]|^\.\w/.test(text.slice(cwd.length));
    const match = longestFirst.find(([prefix, short]) => text.startsWith(`${prefix}/`) && (!isCwd || short === '~/'));
    return match ? match[1] + text.slice(match[0].length + 1) : text;
  };
  return message.split(PATH_START).map(shorten).join('');
}

/** Breaks lines between words. What is wider than a line by itself is left whole. */
export function wrap(message: string, width: number, { keepCommands = false } = {}): string[] {
  return message.split('\n').flatMap((paragraph) => {
    const lines = [''];
    for (const piece of paragraph.match(keepCommands ? WORD_OR_COMMAND : WORD) ?? []) {
      const last = lines.length - 1;
      if (lines[last] && displayWidth(lines[last] + piece) > width) lines.push(piece.trimStart());
      else lines[last] += piece;
    }
    return lines;
  });
}
