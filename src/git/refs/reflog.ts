import type { Git, Sha } from '../run.ts';

export interface ReflogEntry {
  commit: Sha;
  /** Unix seconds. */
  time: number;
  /** Such as `commit: Add a file`. Git does not translate it. */
  reason: string;
}

const MOST_ENTRIES = 500;

/** The latest moves of a ref, newest first. Empty where git keeps no reflog. */
export async function readReflog(git: Git, ref: string): Promise<ReflogEntry[]> {
  const flags = ['--walk-reflogs', `-${MOST_ENTRIES}`, '--date=unix', '--format=%H %gd %gs'];
  const lines = await git.lines(['log', ...flags, ref, '--'], { allow: [128] });
  return lines.map((line) => {
    const [, commit = '', time, reason = ''] = /^(\S+) \S+@\{(\d+)\} ?(.*)$/s.exec(line) ?? [];
    return { commit, time: Number(time), reason };
  });
}
