import type { Distance, MainState, StatusResult } from '../../api/overview.ts';
import { listed, plural, shellQuote } from '../../core/text.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import { type Entry, lacksRecord } from '../../overview/list/entry.ts';
import type { Colors } from '../toolkit/style.ts';
import { alignColumns } from '../toolkit/table.ts';
import { oneLine, words } from '../toolkit/text.ts';
import { agentCell, ageOf, ciCell, linesCell, nameCell, notesCell, resourcesCell, urlCell } from './cells.ts';
import { symbolsCell } from './symbols.ts';

const MOST_FILES = 20;

/** Each is followed by the default branch's name. */
const STATE_SENTENCES: Partial<Record<MainState, string>> = {
  unknown: 'Git cannot compare it with',
  orphan: 'Shares no history with',
  integrated: 'All its work is in',
  would_conflict: 'Would conflict with',
};

/** What is known of one worktree, with one fact on each line. */
export function factLines(entry: Entry, status: StatusResult, colors: Colors): string[] {
  const { dim, red } = colors;
  const { base, remote, commit, worktree, main_state, conflicts_with = [], hook_logs = [], vars = {} } = status;
  const verdict = main_state && STATE_SENTENCES[main_state];
  const adoption =
    lacksRecord(entry) &&
    status.branch &&
    `to adopt it, run git worktree-set --branch ${shellQuote(oneLine(status.branch))}`;
  const notes = words([notesCell(entry, colors), oneLine(status.error ?? worktree?.reason) || adoption], ': ');
  const facts: [label: string, text: string | false | undefined][] = [
    ['Path', oneLine(status.path) || dim('no worktree')],
    ['Note', notes],
    ['Mode', status.mode],
    ['Description', oneLine(status.description)],
    ['Ticket', oneLine(status.ticket)],
    ['Done when', oneLine(status.exit)],
    ['Marker', oneLine(status.marker)],
    ['Summary', oneLine(status.summary)],
    ...(status.agent?.conversations ?? []).map((agent): [string, string] => ['Agent', agentCell({ agent }, colors)]),
    ['Task', oneLine(status.task)],
    ['Created', status.created?.replace(/T(\d\d:\d\d).*/, ' $1 UTC')],
    ['Commit', commit ? commitLine(commit, colors) : !entry.tip && dim('none yet')],
    ['Base', base && words([oneLine(base.branch), distanceText(base), linesCell(base.diff, colors)], '  ')],
    ['State', verdict && `${verdict} ${oneLine(entry.defaultBranch.branch)}`],
    ['Remote', remote && `${oneLine(`${remote.name}/${remote.branch}`)}  ${distanceText(remote)}`],
    ['CI', words([ciCell(status, colors), oneLine(status.pr?.url ?? status.ci?.url)], '  ')],
    ...conflicts_with.map(({ branch, files }): [string, string] => [
      'Conflicts',
      `${red(oneLine(branch))}: ${oneLine(listed(files))}`,
    ]),
    ['Port', status.port?.toString()],
    ['URL', words([urlCell(status, colors), status.url_active === false && dim('not listening')], '  ')],
    ['Holds', resourcesCell(status, colors)],
    ...hook_logs.map(({ name, state, path }): [string, string] => [
      'Hook',
      `${oneLine(name)} ${state === 'failed' ? red(state) : state}  ${dim(oneLine(path))}`,
    ]),
    ...Object.entries(vars).map(([name, value]): [string, string] => [oneLine(`vars.${name}`), oneLine(value)]),
  ];
  return alignColumns(facts.flatMap(([label, text]) => (text ? [[dim(label), text]] : [])));
}

export function statusPage(entry: Entry, status: StatusResult, colors: Colors): string[] {
  const { bold, dim } = colors;
  const { files = [], commits = [], working_tree, base } = status;
  const section = (title: string, lines: string[], total: number): string[] => {
    const more = total > lines.length ? [dim(`and ${total - lines.length} more`)] : [];
    return lines.length > 0 ? ['', title, ...[...lines, ...more].map((line) => `  ${line}`)] : [];
  };
  return [
    words([bold(nameCell(entry)), symbolsCell(status, colors)], '  '),
    ...factLines(entry, status, colors).map((line) => `  ${line}`),
    ...section(
      words([bold(plural(files.length, 'uncommitted change')), linesCell(working_tree?.diff, colors)], '  '),
      files.slice(0, MOST_FILES).map((file) => changeLine(file, colors)),
      files.length,
    ),
    ...section(
      bold(`${plural(base?.ahead ?? 0, 'commit')} not in ${oneLine(base?.branch)}`),
      commits.map((commit) => commitLine(commit, colors)),
      base?.ahead ?? 0,
    ),
  ];
}

export function changeLine({ status, path }: { status: string; path: string }, { green, red }: Colors): string {
  const letters = status === '??' ? red(status) : green(status.slice(0, 1)) + red(status.slice(1));
  return `${letters} ${oneLine(path)}`;
}

export function commitLine(
  commit: { sha: string; message: string; timestamp: number },
  { yellow, dim }: Colors,
): string {
  const age = ageOf(commit.timestamp);
  return `${yellow(shortSha(commit.sha))} ${oneLine(commit.message)} ${dim(age === 'now' ? '(just now)' : `(${age} ago)`)}`;
}

function distanceText({ ahead, behind }: Partial<Distance>): string {
  if (ahead === undefined) return '';
  return words([ahead && `${ahead} ahead`, behind && `${behind} behind`], ', ') || 'level';
}
