// The one-character marks of a row, and what each means.
import type { ListRow, MainState } from '../../api/overview.ts';
import type { Entry } from '../../overview/list/entry.ts';
import type { Size } from '../toolkit/screen.ts';
import type { Colors } from '../toolkit/style.ts';
import { alignColumns } from '../toolkit/table.ts';
import { AGENT_STYLES, type Color } from './cells.ts';

type Mark = readonly [character: string, color: Color, meaning: string];

const ROW = {
  current: ['@', 'dim', 'the current worktree'],
  default: ['^', 'dim', 'the default branch'],
  branchOnly: ['/', 'dim', 'a branch with no worktree'],
} satisfies Record<string, Mark>;

const FILES = {
  unresolved: ['✘', 'red', 'unresolved conflicts'],
  gone: ['⊘', 'red', 'the directory has gone'],
  staged: ['+', 'cyan', 'staged'],
  modified: ['!', 'cyan', 'modified'],
  untracked: ['?', 'cyan', 'untracked'],
} satisfies Record<string, Mark>;

const MAIN: Record<MainState, Mark> = {
  is_main: ['^', 'dim', 'is the default branch'],
  ahead: ['↑', 'dim', 'ahead'],
  behind: ['↓', 'dim', 'behind'],
  diverged: ['↕', 'dim', 'ahead and behind'],
  would_conflict: ['✗', 'red', 'would conflict'],
  integrated: ['⊂', 'dim', 'merged, and clean'],
  empty: ['_', 'dim', 'same commit, and clean'],
  same_commit: ['–', 'dim', 'same commit, with work in progress'],
  orphan: ['∅', 'dim', 'shares no history'],
  unknown: ['◌', 'yellow', 'git cannot tell'],
};

const REMOTE = {
  ahead: ['⇡', 'dim', 'commits to push'],
  behind: ['⇣', 'dim', 'commits to pull'],
  both: ['⇅', 'dim', 'both'],
} satisfies Record<string, Mark>;

const PENDING: Mark = ['·', 'dim', 'still being worked out'];

/** The mark that stands before a row's name. */
export function gutterOf({ isCurrent, worktree, branch, defaultBranch }: Entry): string {
  if (isCurrent) return ROW.current[0];
  if (!worktree) return ROW.branchOnly[0];
  return branch === defaultBranch.branch ? ROW.default[0] : ' ';
}

/** One row's symbols, with no gaps. */
export function symbolsCell(row: ListRow, colors: Colors): string {
  return slotsOf(row)
    .map((mark) => (mark ? paint(mark, colors) : ''))
    .join('');
}

/** Each kind of symbol has its own position in the column. A kind that no row has takes no room. */
export function symbolsColumn(entries: readonly Entry[], colors: Colors): string[] {
  const rows = entries.map(({ row }) => slotsOf(row, PENDING));
  const used = [...(rows[0]?.keys() ?? [])].filter((slot) => rows.some((marks) => marks[slot]));
  return rows.map((marks) => used.map((slot) => (marks[slot] ? paint(marks[slot], colors) : ' ')).join(''));
}

/** A screen that explains every mark. */
export function legend({ rows }: Size, colors: Colors): string[] {
  const section = (title: string, marks: readonly Mark[]): string[] => [
    colors.bold(title),
    ...marks.map((mark) => ` ${paint(mark, colors)}  ${mark[2]}`),
    '',
  ];
  const agents = Object.values(AGENT_STYLES).map(({ symbol, color, meaning }): Mark => [symbol, color, meaning]);
  const left = [
    ...section('Before the name', Object.values(ROW)),
    ...section('Files', Object.values(FILES)),
    ...section('Agent', [...agents, ['*', 'dim', 'you have not seen the result']]),
  ];
  const right = [
    ...section('Against the default branch', [...Object.values(MAIN), PENDING]),
    ...section('Against the remote', Object.values(REMOTE)),
  ];
  const lines = alignColumns(left.map((line, index) => [line, right[index] ?? '']));
  return [...lines.slice(0, rows - 1), colors.dim('Press any key to return')];
}

/** A row's marks, each at the position of its kind. `pending` stands for a state that is not known yet. */
function slotsOf(row: ListRow, pending?: Mark): (Mark | undefined | false)[] {
  const { working_tree: tree, main_state, remote, operation_state, worktree } = row;
  const isGone = worktree?.state === 'prunable' || (worktree?.state === 'no_worktree' && !!worktree.reason);
  // Without the worktree's status, as when its directory cannot be read, `same_commit` would wrongly suggest changes.
  const isUnseen = main_state === 'same_commit' && !tree;
  return [
    isGone || isUnseen ? FILES.gone : operation_state === 'conflicts' && FILES.unresolved,
    tree?.staged && FILES.staged,
    tree?.modified && FILES.modified,
    tree?.untracked && FILES.untracked,
    main_state ? !isUnseen && MAIN[main_state] : pending,
    remoteMark(remote),
  ];
}

function remoteMark(remote: ListRow['remote']): Mark | undefined {
  if (remote?.ahead) return remote.behind ? REMOTE.both : REMOTE.ahead;
  return remote?.behind ? REMOTE.behind : undefined;
}

function paint([character, color]: Mark, colors: Colors): string {
  return colors[color](character);
}
