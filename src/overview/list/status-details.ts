import type { StatusResult } from '../../api/overview.ts';
import { Failure } from '../../core/failure.ts';
import { nearNames } from '../../core/misspellings.ts';
import { strong } from '../../core/text.ts';
import { newestCommits } from '../../git/commits/summaries.ts';
import { hookLogs } from '../../project/background/runs.ts';
import { statusLetters } from '../columns/uncommitted-changes.ts';
import type { Entry } from './entry.ts';

const MOST_COMMITS = 10;

/** How much must be found out before a field is known. */
export type Depth = 'files' | 'git' | 'full';

const FIELDS: Record<keyof Omit<StatusResult, 'repo'>, Depth> = {
  branch: 'files',
  path: 'files',
  kind: 'files',
  is_main: 'files',
  is_current: 'files',
  is_previous: 'files',
  worktree: 'files',
  managed: 'files',
  agent: 'files',
  setup: 'files',
  mode: 'files',
  description: 'files',
  ticket: 'files',
  exit: 'files',
  marker: 'files',
  vars: 'files',
  port: 'files',
  created: 'files',
  task: 'files',
  hook_logs: 'files',
  stale: 'git',
  commit: 'git',
  working_tree: 'git',
  main: 'git',
  main_state: 'git',
  integration_reason: 'git',
  operation_state: 'git',
  base: 'git',
  remote: 'git',
  symbols: 'git',
  statusline: 'git',
  error: 'git',
  files: 'git',
  commits: 'git',
  url: 'git',
  url_active: 'git',
  resources: 'git',
  ci: 'full',
  pr: 'full',
  conflicts_with: 'full',
  summary: 'full',
};

/** An entry's row, with the further fields that `git worktree-status` shows. */
export async function detailOf({ row, record, worktree, changes, tip, base, context }: Entry): Promise<StatusResult> {
  const logs = worktree ? hookLogs(worktree) : [];
  return {
    ...row,
    created: record?.created,
    files: changes?.files.map((change) => ({ path: change.path, status: statusLetters(change) })),
    commits: tip && row.base?.ahead ? await newestCommits(context.repo.git, tip, base?.tip, MOST_COMMITS) : undefined,
    hook_logs: logs.length > 0 ? logs : undefined,
  };
}

/** How much must be found out for `key`, which is a field's name or a path into a field, such as `base.ahead`. */
export function depthOf(key: string): Depth {
  const [field = ''] = key.split('.');
  if (key === 'base' || key === 'base.branch') return 'files';
  if (/^(base|main)\.diff/.test(key)) return 'full';
  if (Object.hasOwn(FIELDS, field)) return FIELDS[field as keyof typeof FIELDS];
  const [near] = nearNames(field, Object.keys(FIELDS));
  const hint = near
    ? `Did you mean ${near}? For a variable, write vars.${key}`
    : 'Use a field of git worktree-status --json, or vars.<name>';
  throw new Failure('usage', `There is no key "${strong(key)}"`, { hint });
}

/**
 * The value for `--get`, or undefined if it is not set. The key `base` gives the branch's name, as `git worktree-set`
 * takes it.
 */
export function valueAt(status: StatusResult, key: string): unknown {
  const [field, ...rest] = (key === 'base' ? 'base.branch' : key).split('.');
  const path = field === 'vars' && rest.length > 0 ? [field, rest.join('.')] : [field ?? '', ...rest];
  return path.reduce<unknown>(
    (value, name) => (value && Object.hasOwn(value, name) ? (value as Record<string, unknown>)[name] : undefined),
    status,
  );
}
