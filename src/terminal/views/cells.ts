// How each fact of a row is written, wherever it is shown. A fact that does not apply is the empty string.

import { basename } from 'node:path';
import type { AgentState, ConversationStatus } from '../../api/agents.ts';
import type { Distance, LineCounts, ListRow } from '../../api/overview.ts';
import { shortAge } from '../../core/text.ts';
import { type Entry, isGone, lacksRecord } from '../../overview/list/entry.ts';
import type { Colors } from '../toolkit/style.ts';
import { oneLine, words } from '../toolkit/text.ts';
import { truncate } from '../toolkit/width.ts';

const LONGEST_TASK = 100;

export type Color = 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan' | 'dim';

export const AGENT_STYLES: Record<AgentState, { symbol: string; color: Color; meaning: string }> = {
  busy: { symbol: '●', color: 'blue', meaning: 'busy' },
  waiting: { symbol: '◆', color: 'yellow', meaning: 'waiting for your answer' },
  done: { symbol: '✓', color: 'green', meaning: 'done with its turn' },
  failed: { symbol: '✗', color: 'red', meaning: 'stopped by an error' },
  idle: { symbol: '○', color: 'dim', meaning: 'idle' },
};

const CI_COLORS: Record<NonNullable<ListRow['ci']>['status'], Color> = {
  passed: 'green',
  running: 'blue',
  failed: 'red',
  conflicts: 'yellow',
  'no-ci': 'dim',
  error: 'yellow',
};

export function ageOf(seconds: number): string {
  return shortAge(Date.now() - seconds * 1000);
}

/** The age of a linked worktree. Any other row shows the age of its last commit. */
export function ageCell({ times, row }: Entry): string {
  const seconds = times ? times.made / 1000 : row.commit?.timestamp;
  return seconds === undefined ? '' : ageOf(seconds);
}

export function nameCell({ row }: Entry): string {
  return oneLine(row.branch ?? `(detached in ${basename(row.path ?? '')})`);
}

export function treeCell({ levels }: Entry): string {
  const last = levels.length - 1;
  const drawLevel = (hasMoreBelow: boolean, level: number): string => {
    if (level === last) return hasMoreBelow ? '├ ' : '└ ';
    return hasMoreBelow ? '│ ' : '  ';
  };
  return levels.map(drawLevel).join('');
}

export function linesCell(lines: LineCounts | undefined, { green, red }: Colors): string {
  return words([lines?.added && green(`+${lines.added}`), lines?.deleted && red(`-${lines.deleted}`)]);
}

export function distanceCell(distance: Partial<Distance> | undefined, { green, dim }: Colors, arrows = '↑↓'): string {
  const { ahead, behind } = distance ?? {};
  return words([ahead && green(`${arrows[0]}${ahead}`), behind && dim(`${arrows[1]}${behind}`)]);
}

/** An agent's unread result is bold and starred, and a result that has been seen is dim. */
export function agentCell(
  { agent }: { agent?: ConversationStatus & { sessions?: number } },
  colors: Colors,
  { named = true } = {},
): string {
  if (!agent) return '';
  const { symbol, color } = AGENT_STYLES[agent.state];
  const state = `${symbol} ${agent.state}${agent.unread ? '*' : ''}`;
  const paint = agent.state === 'done' && !agent.unread ? colors.dim : colors[color];
  const urgent = agent.unread || agent.state === 'waiting';
  const more = words([
    named && oneLine(agent.name),
    (agent.sessions ?? 1) > 1 && `×${agent.sessions}`,
    ageOf(agent.since),
  ]);
  return `${paint(urgent ? colors.bold(state) : state)} ${colors.dim(more)}`;
}

/** In words, whatever is unusual about an entry and may need the user. */
export function troubleOf(entry: Entry, { red, yellow, blue }: Colors): string[] {
  const { row } = entry;
  const state = row.worktree?.state;
  return [
    row.error && red('error'),
    isGone(entry) && red('gone'),
    row.operation_state && yellow(row.operation_state),
    row.setup === 'failed' && red('hook failed'),
    row.setup === 'running' && blue('hook running'),
    state === 'locked' && yellow('locked'),
    state === 'branch_worktree_mismatch' && yellow('switched'),
    row.stale && yellow('stale'),
  ].flatMap((note) => note || []);
}

export function notesCell(entry: Entry, colors: Colors): string {
  return words([...troubleOf(entry, colors), lacksRecord(entry) && colors.dim('no record')], ', ');
}

/** What a worktree is for, and what its agent was asked to do. The usual modes, `feature` and `main`, are left out. */
export function purposeCell({ marker, mode, ticket, description, task }: ListRow, { magenta, cyan }: Colors): string {
  const unusual = mode !== 'feature' && mode !== 'main' && mode;
  const about = words([oneLine(description), task !== description && taskText(task)], ' · ');
  return words([oneLine(marker), unusual && magenta(unusual), ticket && cyan(oneLine(ticket)), about]);
}

/** The start of a task, which can be pages long. */
function taskText(task: string | undefined): string {
  return truncate(oneLine(task?.trim().slice(0, 10 * LONGEST_TASK)), LONGEST_TASK);
}

export function ciCell({ ci, pr }: ListRow, colors: Colors): string {
  const review = pr && (pr.state === 'open' ? pr.review?.replace('_', ' ') : pr.state);
  const status = ci && ciStatus(ci, colors);
  const text = words([pr && `#${pr.number}`, status, ci?.stale && colors.dim('(stale)'), review && colors.dim(review)]);
  return linked(text, pr?.url ?? ci?.url, colors);
}

function ciStatus({ status, stale }: NonNullable<ListRow['ci']>, colors: Colors): string {
  if (status === 'no-ci') return '';
  const paint = colors[stale ? 'dim' : CI_COLORS[status]];
  return paint(status === 'error' ? 'unknown' : status);
}

export function urlCell({ url, url_active }: ListRow, { cyan, dim }: Colors): string {
  return url ? (url_active ? cyan : dim)(oneLine(url)) : '';
}

export function conflictsCell({ conflicts_with = [] }: ListRow, { red }: Colors): string {
  return conflicts_with.map(({ branch }) => red(oneLine(branch))).join(', ');
}

export function resourcesCell({ resources = [] }: ListRow, { magenta }: Colors): string {
  return resources.map((name) => magenta(oneLine(name))).join(', ');
}

function linked(text: string, url: string | undefined, { isColorSupported }: Colors): string {
  return text && isColorSupported && url && /^https?:[!-~]+$/.test(url)
    ? `\x1b]8;;${url}\x1b\\${text}\x1b]8;;\x1b\\`
    : text;
}
