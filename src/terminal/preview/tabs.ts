// What each tab of the preview shows of an entry.

import { readEdge } from '../../core/file-parts.ts';
import { newestCommits } from '../../git/commits/summaries.ts';
import { patchExcerpt } from '../../git/diff/patch-excerpt.ts';
import { mergeBase } from '../../git/history/ancestry.ts';
import { readStatus } from '../../git/index/status.ts';
import { emptyTree } from '../../git/objects/trees.ts';
import { statusLetters } from '../../overview/columns/uncommitted-changes.ts';
import { checkoutOf, type Entry } from '../../overview/list/entry.ts';
import { hookLogs } from '../../project/background/runs.ts';
import { inquireResources } from '../../project/resources.ts';
import type { Colors } from '../toolkit/style.ts';
import { alignColumns } from '../toolkit/table.ts';
import { oneLine, plainLines, words } from '../toolkit/text.ts';
import { changeLine, commitLine, factLines } from '../views/status-page.ts';

const MOST_COMMITS = 200;
const LOG_TAIL_BYTES = 32_000;

export interface Tab {
  title: string;
  /**
   * A tab that returns lines is called again at each drawing. A tab that returns a promise is called again only when
   * the entry changes.
   */
  lines(entry: Entry, colors: Colors): string[] | Promise<string[]>;
  /** The tab opens at its last line, and follows new lines. */
  tail?: boolean;
}

export const summaryTab: Tab = {
  title: 'Summary',
  lines: (entry, colors) => factLines(entry, entry.row, colors),
};

export const changesTab: Tab = {
  title: 'Changes',
  async lines(entry, colors) {
    const worktree = checkoutOf(entry);
    if (!worktree) return [colors.dim('It has no directory')];
    const { repo } = entry.context;
    const git = repo.at(worktree);
    const head = worktree.head ?? emptyTree(repo.config);
    const [changes, patch] = await Promise.all([readStatus(git), patchExcerpt(git, head)]);
    if (changes.length === 0) return [colors.dim('Nothing is uncommitted')];
    const files = changes.map((change) => changeLine({ path: change.path, status: statusLetters(change) }, colors));
    return [...files, ...patchLines(patch, colors)];
  },
};

export const logTab: Tab = {
  title: 'Log',
  async lines({ context: { repo }, tip, base, defaultBranch }, colors) {
    const { branch: baseName, tip: baseTip } = base ?? defaultBranch;
    if (!tip) return [colors.dim('It has no commits yet')];
    const own = await newestCommits(repo.git, tip, baseTip, MOST_COMMITS);
    const fork = baseTip && own.length < MOST_COMMITS && (await mergeBase(repo.git, tip, baseTip));
    const shared = fork ? await newestCommits(repo.git, fork, undefined, MOST_COMMITS - own.length) : [];
    return [
      ...own.map((commit) => commitLine(commit, colors)),
      ...(fork ? [colors.dim(`── also in ${oneLine(baseName)}`)] : []),
      ...shared.map((commit) => commitLine(commit, colors)),
    ];
  },
};

export const diffTab: Tab = {
  title: 'Diff',
  async lines({ context: { repo }, tip, base, defaultBranch }, colors) {
    const { branch: baseName, tip: baseTip } = base ?? defaultBranch;
    const fork = tip && baseTip && (await mergeBase(repo.git, tip, baseTip));
    if (!fork) return [colors.dim('It has no base to compare with')];
    const lines = patchLines(await patchExcerpt(repo.git, fork, tip), colors).slice(1);
    return lines.length > 0 ? lines : [colors.dim(`Its commits add nothing to ${oneLine(baseName)}`)];
  },
};

export const hooksTab: Tab = {
  title: 'Hooks',
  tail: true,
  lines({ worktree }, { bold, dim, red }) {
    const logs = worktree ? hookLogs(worktree).reverse() : [];
    if (logs.length === 0) return [dim('No background hook has run here')];
    return logs.flatMap(({ name, state, path }) => [
      ...plainLines(lastLinesOf(path)),
      `${dim('──')} ${bold(oneLine(name))} ${state === 'failed' ? red(state) : state}  ${dim(oneLine(path))}`,
    ]);
  },
};

export const resourcesTab: Tab = {
  title: 'Resources',
  async lines(entry, { bold, dim }) {
    const worktree = checkoutOf(entry);
    if (!worktree) return [dim('It has no directory')];
    const [states, all] = await Promise.all([
      inquireResources(entry.context, worktree),
      entry.context.repo.worktrees(),
    ]);
    if (states.length === 0) return [dim('The project file names no resources')];
    const holder = (owner: string): string => all.find(({ path }) => path === owner)?.branch ?? owner;
    return alignColumns(
      states.map(({ icon, name, status, owner, reason, description }) => [
        oneLine(icon),
        bold(oneLine(name)),
        oneLine(words([status, owner && `by ${holder(owner)}`, reason && `(${reason})`])),
        dim(oneLine(description)),
      ]),
    );
  },
};

/** The last whole lines of a log, as a terminal would have left them: a progress bar shows its latest state. */
function lastLinesOf(path: string): string {
  const text = readEdge(path, 'end', LOG_TAIL_BYTES);
  const lines = text.split('\n').slice(Buffer.byteLength(text) < LOG_TAIL_BYTES ? 0 : 1);
  return lines.map((line) => line.trimEnd().split('\r').at(-1)).join('\n');
}

/** Colours a patch. Each file starts with an empty line and its name, in place of git's header. */
function patchLines(patch: string, { bold, cyan, dim, green, red }: Colors): string[] {
  let inHeader = false;
  return plainLines(patch).flatMap((line) => {
    if (line.startsWith('diff --git ')) {
      inHeader = true;
      return ['', bold(line.replace(/^.* "?b\/|"$/g, ''))];
    }
    inHeader &&= !line.startsWith('@@');
    if (inHeader) return /^(index|---|\+\+\+) /.test(line) ? [] : dim(line);
    if (line.startsWith('+')) return green(line);
    if (line.startsWith('-')) return red(line);
    return line.startsWith('@') ? cyan(line) : line;
  });
}
