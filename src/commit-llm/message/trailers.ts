import { parseAgent } from '../../agents/command-line.ts';
import { programNamed } from '../../agents/known.ts';
import type { Context } from '../../context/context.ts';
import { invalidSetting } from '../../context/settings.ts';
import { readRecord } from '../../state/records.ts';

const TRAILER_BLOCK =
  /\n\n((?:(?:[A-Z][A-Za-z]*(?:-[A-Za-z]+)*|[a-z]+(?:-[a-z]+)+|BREAKING CHANGE): .+(?:\n[ \t].+)*(?:\n|$))+)$/;

/** The trailer that the `coauthor` setting asks for on a branch, if any. */
export function coauthorTrailers({ repo, settings }: Context, branch: string | undefined): string[] {
  const setting = settings.get('coauthor');
  if (setting === 'none') return [];
  if (/^[^<>\n]+ <[^<>\s]+>$/.test(setting)) return [`Co-authored-by: ${setting}`];
  if (setting !== 'auto') throw invalidSetting('coauthor', setting, 'auto, none or Name <address>');
  const { name } = parseAgent(readRecord(repo, branch)?.agent ?? '');
  const identity = programNamed(name)?.coauthor;
  return identity ? [`Co-authored-by: ${identity}`] : [];
}

export function trailersOf(message: string): string[] {
  return TRAILER_BLOCK.exec(message.trim())?.[1]?.split(/\n(?![ \t])/) ?? [];
}

export function withoutTrailers(message: string): string {
  return message.trim().replace(TRAILER_BLOCK, '');
}

/** Adds those that the message lacks to its last block. One person is credited once, however their name is spelled. */
export function withTrailers(message: string, trailers: readonly string[]): string {
  const identity = (trailer: string): string => trailer.toLowerCase().replace(/:.*(<.+>)$/, ':$1');
  const all = [...trailersOf(message), ...trailers];
  const distinct = all.filter(
    (trailer, index) => all.findIndex((one) => identity(one) === identity(trailer)) === index,
  );
  return [withoutTrailers(message), distinct.join('\n')].filter(Boolean).join('\n\n');
}
