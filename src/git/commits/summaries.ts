// Commits as one line each.
import { asLines, type Git, type Sha } from '../run.ts';

export interface CommitSummary {
  tree: Sha;
  /** The committer's, in Unix seconds. */
  time: number;
  subject: string;
}

/** Undefined for a commit that the repository does not have. */
export async function summarizeCommits(git: Git, commits: readonly Sha[]): Promise<(CommitSummary | undefined)[]> {
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%H %T %ct %s'];
  const lines = await git.lines(['rev-list', '--no-walk', '--ignore-missing', ...format, '--stdin'], {
    input: asLines(commits),
  });
  const found = new Map<string, CommitSummary>();
  for (const [sha = '', tree = '', time, ...words] of lines.map((line) => line.split(' '))) {
    found.set(sha, { tree, time: Number(time), subject: words.join(' ') });
  }
  return commits.map((sha) => found.get(sha));
}

interface LoggedCommit {
  sha: Sha;
  message: string;
  timestamp: number;
}

/** The newest commits that `tip` has and `without` lacks. */
export async function newestCommits(
  git: Git,
  tip: Sha,
  without: Sha | undefined,
  most: number,
): Promise<LoggedCommit[]> {
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%H %ct %s'];
  const lines = await git.lines(['rev-list', `-${most}`, ...format, tip, ...(without ? [`^${without}`] : []), '--']);
  return lines.map((line) => {
    const [sha = '', time, ...words] = line.split(' ');
    return { sha, message: words.join(' '), timestamp: Number(time) };
  });
}
