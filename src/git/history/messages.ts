import type { Repository } from '../repository.ts';
import type { Git, Sha } from '../run.ts';

export interface PastCommit {
  sha: Sha;
  /** `Name <address>` */
  author: string;
  subject: string;
  body: string;
  /** Empty for a root commit, which in a shallow clone would have every path. */
  paths: string[];
}

/** The latest commits of a revision or range that are not merges, newest first. */
export async function readCommits({ git, config }: Repository, revision: string, most: number): Promise<PastCommit[]> {
  // An empty field starts each commit: no path is empty, and the fields that could be start with a letter.
  const format = ['-z', '--format=%x00%H%x00a%an <%ae>%x00s%s%x00b%b', '--encoding=UTF-8'];
  // A treeless clone would fetch the trees of each commit.
  const hasTrees = !config.entries.some(
    ({ key, value }) => key.endsWith('.partialclonefilter') && value.includes('tree:'),
  );
  if (hasTrees) format.push('--name-only', '--no-renames');
  const neutral = ['--no-show-signature', '--no-notes', '--no-relative', '--no-merges'];
  const output = await git.text(['log', ...format, ...neutral, `--max-count=${most}`, revision, '--'], {
    config: ['log.showRoot=false'],
  });
  const records = output.slice(1).split('\0\0');
  return records.filter(Boolean).map((record) => {
    const [sha = '', author = '', subject = '', body = '', ...paths] = record.split('\0');
    return {
      sha,
      author: author.slice(1),
      subject: subject.slice(1),
      body: body.slice(1).trim(),
      paths: paths.map((path) => path.replace(/^\n/, '')).filter(Boolean),
    };
  });
}

/** A commit's message, and its first parent unless it has none. */
export async function readCommit(git: Git, commit: Sha): Promise<{ message: string; parent: Sha | undefined }> {
  const args = [
    'rev-list',
    '--max-count=1',
    '--no-commit-header',
    '--encoding=UTF-8',
    '--format=%P%x00%B',
    commit,
    '--',
  ];
  const [parents = '', message = ''] = (await git.text(args)).split('\0');
  return { message: message.trim(), parent: parents.split(' ')[0] || undefined };
}
