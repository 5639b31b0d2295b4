import { programNamed } from '../../agents/known.ts';
import { parseAgent } from '../../agents/shell-command.ts';
import type { Context } from '../../context/context.ts';
import { invalidSetting } from '../../context/settings.ts';
import type { PastCommit } from '../../git/commits/read-messages.ts';
import { endsInTrailers, unfoldedLines } from '../../git/commits/trailers.ts';
import type { Git } from '../../git/run.ts';
import { readRecord } from '../../state/records.ts';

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

/** The footers of commits that are squashed into one, and a credit for each author other than the user. */
export function squashedFooter({ host, repo }: Context, commits: readonly PastCommit[]): string[] {
  const user = `<${host.env.GIT_AUTHOR_EMAIL ?? repo.config.get('user.email')}>`;
  return [
    // A Change-Id identifies one commit, so the squash, which is a new commit, must not inherit it.
    ...commits.flatMap(({ footer }) => footer).filter((line) => !line.startsWith('Change-Id:')),
    ...commits.filter(({ author }) => !author.endsWith(user)).map(({ author }) => `Co-authored-by: ${author}`),
  ];
}

/** Adds the lines that the message lacks to its footer. A person is credited once, however the name is spelled. */
export async function withFooter(git: Git, message: string, footer: readonly string[]): Promise<string> {
  const identity = (line: string): string => line.toLowerCase().replace(/:.*(<.+>)$/, ':$1');
  const seen = new Set(unfoldedLines(message.trim()).map(identity));
  const missing = footer.filter((line) => !seen.has(identity(line)) && seen.add(identity(line)));
  if (missing.length === 0) return message.trim();
  const joined = [message.trim(), ...((await endsInTrailers(git, message)) ? [] : ['']), ...missing].join('\n');
  const isTrailer = (line: string): boolean => /^[\w-]+ *:/.test(line);
  const others = missing.filter((line) => !isTrailer(line));
  if (others.length === 0 || (await endsInTrailers(git, joined))) return joined;
  // Git sees no trailers in a paragraph with too many lines such as `Fixes #41`, so those get their own paragraph.
  return withFooter(git, `${message.trim()}\n\n${others.join('\n')}`, missing.filter(isTrailer));
}
