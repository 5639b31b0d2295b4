// Writes what is known of a worktree or a branch as its public JSON row.

import type { ListRow } from '../../api/overview.ts';
import { DAY_MS } from '../../core/text.ts';
import { mainState } from './against-default-branch.ts';
import type { Changes, Facts } from './row-facts.ts';

const STALE_AFTER_MS = 14 * DAY_MS;

export function toRow(facts: Facts): ListRow {
  const { worktree, base, upstream, changes, history, integration, lines } = facts;
  const state = mainState(facts);
  return {
    branch: facts.branch ?? null,
    path: worktree?.path,
    kind: worktree ? 'worktree' : 'branch',
    repo: facts.repo,
    is_main: facts.isMain,
    is_current: facts.isCurrent,
    is_previous: facts.isPrevious,
    commit: history?.commit,
    working_tree: changes && workingTree(changes),
    main: history?.main && { ...history.main, diff: lines?.main },
    main_state: state,
    integration_reason: state === 'integrated' && integration?.kind === 'integrated' ? integration.reason : undefined,
    operation_state: changes?.files.some(({ kind }) => kind === 'unmerged') ? 'conflicts' : worktree?.paused,
    base: base && { branch: base.branch, ...history?.base, diff: lines?.base },
    remote: upstream && history?.remote && { name: upstream.name, branch: upstream.branch, ...history.remote },
    worktree: { detached: worktree?.detached ?? false, ...worktreeState(facts) },
    managed: worktree && facts.record !== undefined,
    stale: isStale(facts) || undefined,
    agent: facts.agent,
    task: facts.record?.task,
    setup: facts.setup,
    port: facts.port,
    ...facts.purpose,
    url: facts.url,
    url_active: facts.url_active,
    resources: facts.resources,
    ci: facts.ci,
    pr: facts.pr,
    conflicts_with: facts.conflicts_with,
    summary: facts.summary,
    error: facts.error,
  };
}

function workingTree({ files, lines }: Changes): ListRow['working_tree'] {
  const tracked = files.filter(({ kind }) => kind === 'changed');
  return {
    staged: tracked.some(({ staged }) => staged !== '.'),
    modified: tracked.some(({ unstaged }) => unstaged !== '.'),
    untracked: files.some(({ kind }) => kind === 'untracked'),
    renamed: tracked.some(({ from }) => from !== undefined),
    deleted: tracked.some(({ staged, unstaged }) => staged === 'D' || unstaged === 'D'),
    diff: lines,
  };
}

function worktreeState({ worktree, lostPath, madeFor }: Facts): Partial<ListRow['worktree']> {
  if (!worktree) return { state: 'no_worktree', reason: lostPath && `${lostPath} is gone` };
  if (worktree.locked !== undefined) return { state: 'locked', reason: worktree.locked || undefined };
  if (worktree.missing) return { state: 'prunable', reason: `${worktree.path} is gone, or is no longer this worktree` };
  return madeFor ? { state: 'branch_worktree_mismatch', reason: `It was made for ${madeFor}` } : {};
}

/** Whether a linked worktree has seen no commit, edit or agent for a long time. */
function isStale({ isMain, times, agent, history, changes }: Facts): boolean {
  if (isMain || !times || !history || !changes || agent?.state === 'busy') return false;
  const seconds = Math.max(history.commit?.timestamp ?? 0, agent?.since ?? 0);
  const lastActive = Math.max(times.made, times.headMoved, changes.edited, 1000 * seconds);
  return Date.now() - lastActive >= STALE_AFTER_MS;
}
