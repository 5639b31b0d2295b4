import type { Repository } from '../repository.ts';
import type { Sha } from '../run.ts';
import { FOOTER_FORMAT, footerSetting, splitFooter } from './trailers.ts';

export interface PastCommit {
  sha: Sha;
  /** `Name <address>` */
  author: string;
  subject: string;
  /** The message without its subject and its footer. */
  body: string;
  /** The lines of the message's last paragraph, if it holds trailers. Lines that are not trailers are included. */
  footer: string[];
  /** The changed paths. Empty for a root commit, as a shallow clone's oldest commit would seem to add every path. */
  paths: string[];
}

/** The latest commits that are not merges, newest first: of a revision or a range, or else of a list of ids. */
export async function readCommits(
  { git, config }: Repository,
  revision: string | readonly Sha[],
  most: number,
): Promise<PastCommit[]> {
  // An empty field starts each commit. No path is empty, and each field that could be empty gets a letter before it.
  const format = ['-z', `--format=%x00%H%x00a%an <%ae>%x00s%s%x00b%b%x00f${FOOTER_FORMAT}`, '--encoding=UTF-8'];
  // In a treeless clone, listing the changed paths would make git fetch the trees of each commit.
  const hasTrees = !config.entries.some(
    ({ key, value }) => key.endsWith('.partialclonefilter') && value.includes('tree:'),
  );
  if (hasTrees) format.push('--name-only', '--no-renames');
  const neutral = ['--no-show-signature', '--no-notes', '--no-relative', '--no-merges'];
  const selection =
    typeof revision === 'string' ? [revision] : ['--no-walk=unsorted', '--ignore-missing', ...revision.slice(0, most)];
  const output = await git.text(['log', ...format, ...neutral, `--max-count=${most}`, ...selection, '--'], {
    // Git would otherwise flush its output after every commit, which is slower.
    env: { GIT_FLUSH: '0' },
    config: ['log.showRoot=false', footerSetting(config.get('trailer.separators'))],
  });
  const records = output.slice(1).split('\0\0');
  return records.filter(Boolean).map((record) => {
    const [sha = '', author = '', subject = '', body = '', block = '', ...paths] = record.split('\0');
    const { rest, footer } = splitFooter(body.slice(1), block.slice(1));
    return {
      sha,
      author: author.slice(1),
      subject: subject.slice(1),
      body: rest,
      footer,
      paths: paths.map((path) => path.replace(/^\n/, '')).filter(Boolean),
    };
  });
}

export interface WholeCommit {
  message: string;
  withoutFooter: string;
  footer: string[];
  /** The first parent. */
  parent: Sha | undefined;
}

export async function readCommit({ git, config }: Repository, commit: Sha): Promise<WholeCommit> {
  const format = ['--no-commit-header', '--encoding=UTF-8', `--format=%P%x00%B%x00${FOOTER_FORMAT}`];
  const output = await git.text(['rev-list', '--max-count=1', ...format, commit, '--'], {
    config: [footerSetting(config.get('trailer.separators'))],
  });
  const [parents = '', message = '', block = ''] = output.split('\0');
  const { rest, footer } = splitFooter(message, block);
  return { message: message.trim(), withoutFooter: rest, footer, parent: parents.split(' ')[0] || undefined };
}

/** A commit's message without its footer. */
export function messageOf({ subject, body }: PastCommit): string {
  return `${subject}\n\n${body}`.trim();
}
