// Fits a message to a terminal. A pipe or a log gets the message unchanged, on one line and with absolute paths.
import { dirname } from 'node:path';
import { displayWidth } from './toolkit/width.ts';

/** Where an absolute path starts. A path in single quotes is passed over, as a shell would not expand a `~` there. */
const PATH_START = /(?<=[\s("\uFDD0])(?=\/)/;
const MORE_OF_PATH = /^[\w/-]|^\.\w/;
/** A word, with the spaces before it. */
const WORD = /\s*\S+/g;
/** Takes a command, up to the end of its clause, for one word, so that the command can be copied from one line. */
const WORD_OR_COMMAND = /\s*(?:(?:git|cd|rm|mv|npm|gh|glab) (?:'[^']*'|"[^"]*"|[^,;.]|[,;.](?=\S))*[,;.]?|\S+)/g;

/** Rewrites absolute paths to start at `~`, at `cwd` or up to two levels above `cwd`, whichever is nearest. */
export function shortenPaths(message: string, { home, cwd }: { home: string; cwd?: string }): string {
  const prefixes = new Map<string, string>();
  if (cwd) {
    const nearby = [cwd, dirname(cwd), dirname(dirname(cwd))];
    // Paths are not made relative to a top-level directory such as /home or /tmp.
    for (const [up, directory] of nearby.entries()) {
      if (dirname(directory) !== '/') prefixes.set(directory, '../'.repeat(up));
    }
  }
  if (home.length > 1) prefixes.set(home.replace(/\/$/, ''), '~/');
  const longestFirst = [...prefixes].sort(([a], [b]) => b.length - a.length);
  const shorten = (text: string): string => {
    // The current directory itself is not made relative, as it would be shown as `../name`.
    const isCwd = !!cwd && text.startsWith(cwd) && !MORE_OF_PATH.test(text.slice(cwd.length));
    const match = longestFirst.find(([prefix, short]) => text.startsWith(`${prefix}/`) && (!isCwd || short === '~/'));
    return match ? match[1] + text.slice(match[0].length + 1) : text;
  };
  return message.split(PATH_START).map(shorten).join('');
}

/** Breaks lines between words. A word that is wider than a line is left whole. */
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
