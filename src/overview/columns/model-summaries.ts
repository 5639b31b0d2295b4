import { summarizeRange } from '../../commit-llm/message/of-range.ts';
import { digest } from '../../core/ids.ts';
import { mapInParallel } from '../../core/parallel.ts';
import { rawDiff } from '../../git/diff/changed-paths.ts';
import { Cache } from '../cache.ts';
import type { ColumnSource } from './column-source.ts';

const MOST_REQUESTS = 4;

/**
 * The model's one-line summary of each worktree's commits. Each diff is sent once, and no more are sent after a
 * failure.
 */
export const fromModel: ColumnSource = async (context, entries, onFindings) => {
  const cache = new Cache(context.repo, 'summaries');
  const failures: unknown[] = [];
  const summarize = async (branch: string, from: string, to: string): Promise<string | undefined> => {
    const diff = await rawDiff(context.repo.git, from, to);
    const key = digest(diff);
    if (diff && failures.length === 0 && !cache.get(key)) {
      cache.set(key, await summarizeRange(context, { branch, from, to }));
      cache.save();
    }
    return cache.get(key);
  };
  await mapInParallel(
    entries.filter(({ worktree }) => worktree),
    async (entry) => {
      const { name, history, tip } = entry;
      const mergeBase = history?.mergeBase;
      try {
        const hasCommits = mergeBase && tip && mergeBase !== tip;
        onFindings(entry, { summary: hasCommits ? await summarize(name, mergeBase, tip) : undefined });
      } catch (error) {
        failures.push(error);
      }
    },
    MOST_REQUESTS,
  );
  if (failures.length > 0) throw failures[0];
};
