// What the dashboard's keys do. Most keys run an ordinary command, which behaves exactly as it does when typed.

import { join } from 'node:path';
import { chooseAgent } from '../../agents/choose.ts';
import { markVisited } from '../../agents/sessions/status.ts';
import { selectWindow } from '../../agents/tmux/go-to-window.ts';
import { ownSocket } from '../../agents/tmux/server.ts';
import type { Reporter } from '../../core/reporter.ts';
import { listed, plural, printable, shellQuote, strong } from '../../core/text.ts';
import { isValidBranchName } from '../../git/refs/valid-name.ts';
import { checkoutOf, type Entry } from '../../overview/list/entry.ts';
import { runInForeground } from '../../platform/run/run-program.ts';
import { SHELL } from '../../platform/shell.ts';
import { write } from '../../platform/streams.ts';
import type { Project } from '../../project/config/schema.ts';
import { worktreeEnv } from '../../project/ports.ts';
import { readJournal } from '../../state/journal.ts';
import { isUndoableByDefault } from '../../worktree/undo/choose-operation.ts';
import { oneLine } from '../toolkit/text.ts';
import { nameCell } from '../views/cells.ts';

/** The ways in which an action can talk to the user. */
export interface Dialog {
  /** Asks for a line of text. Undefined if the user cancels. */
  ask(prompt: string): Promise<string | undefined>;
  choose(prompt: string, choices: readonly string[]): Promise<string | undefined>;
  confirm(question: string): Promise<boolean>;
  tell(notice: string): void;
  /** Gives `work` the terminal. If `work` fails, or with `keepOutput`, the output stays until a key is pressed. */
  suspend(work: () => Promise<number>, keepOutput?: boolean): Promise<void>;
}

export interface Action {
  label: string;
  run(entry: Entry, dialog: Dialog): Promise<void>;
}

const BUILT_IN: [key: string, Action][] = [
  ['enter', { label: 'agent', run: resumeAgent }],
  ['n', { label: 'new', run: startNew }],
  ['t', { label: 'tell', run: tellAgent }],
  ['s', { label: 'shell', run: openShell }],
  ['m', { label: 'merge', run: merge }],
  ['d', { label: 'remove', run: remove }],
  ['D', { label: 'force', run: removeByForce }],
  ['u', { label: 'undo', run: undo }],
];

/** A project's `[actions]` may take any other key. The list is fixed, so that a new key breaks no project file. */
const RESERVED_KEYS = 'nsmduqljk';

/** The built-in actions, then the project's. */
export function actionsFor(project: Project, report: Reporter): Map<string, Action> {
  const actions = new Map(BUILT_IN);
  const resources = [...project.resources.values()].flatMap(({ name, acquire }) => (acquire ? name : []));
  if (resources.length > 0) actions.set('r', { label: 'acquire', run: (...given) => acquire(resources, ...given) });
  for (const [key, alias] of Object.entries(project.actions)) {
    const isFree = /^[!-~]$/.test(key) && !RESERVED_KEYS.includes(key) && !(key === 'r' && resources.length > 0);
    if (isFree) {
      actions.set(key, { label: oneLine(alias), run: (...given) => runInWorktree(['worktree-run', alias], ...given) });
    } else {
      report.warn(`[actions] ${strong(key)} is left out: a key is one character that the dashboard does not use`);
    }
  }
  return actions;
}

async function resumeAgent(entry: Entry, dialog: Dialog): Promise<void> {
  const { context, name, isRemote } = entry;
  const worktree = checkoutOf(entry);
  if (worktree && (await selectWindow(context, worktree))) return;
  const branch = isRemote ? name.replace(/^[^/]+\//, '') : name;
  await startAgent(entry, dialog, branch);
}

/**
 * Without a branch name, the branch is named after the task. Inside tmux the agent gets a window of its own, so the
 * dashboard stays in view.
 */
async function startNew(entry: Entry, dialog: Dialog): Promise<void> {
  const typed = await dialog.ask("New task, or a new branch's name:");
  if (!typed) return;
  const branch = isValidBranchName(typed) ? typed : undefined;
  const task = branch ? await dialog.ask(`Task for ${branch}, or nothing:`) : typed;
  if (task === undefined) return;
  const detach = ownSocket(entry.context.host) ? ['--detach'] : [];
  await startAgent(entry, dialog, branch, [...(task ? ['-p', task] : []), ...detach]);
}

/**
 * With no agent installed, `git worktree-llm` prints advice and exits 0 at once, so its output is kept on the screen.
 */
function startAgent(entry: Entry, dialog: Dialog, branch: string | undefined, flags: string[] = []): Promise<void> {
  const command = ['worktree-llm', ...(branch ? [branch] : []), ...flags];
  return dialog.suspend(() => runCommand(entry, command), !chooseAgent(entry.context, branch));
}

async function tellAgent(entry: Entry, dialog: Dialog): Promise<void> {
  if (!entry.agent) return dialog.tell(`No agent is running in ${nameCell(entry)}`);
  const text = await dialog.ask(`Message for ${oneLine(entry.agent.name)} in ${nameCell(entry)}:`);
  // The command would take a lone dash for standard input, and read the terminal.
  if (!text || text === '-') return;
  await dialog.suspend(() => runCommand(entry, ['worktree-agent', 'send', '--', entry.name, text]));
}

async function openShell(entry: Entry, dialog: Dialog): Promise<void> {
  const { host } = entry.context;
  const worktree = checkoutOf(entry);
  if (!worktree) return dialog.tell(`${nameCell(entry)} has no directory`);
  markVisited(worktree);
  const env = await worktreeEnv(entry.context, worktree);
  await dialog.suspend(async () => {
    write(2, `A shell in ${nameCell(entry)}; exit returns to the dashboard\n`);
    await runInForeground(host, host.env.SHELL || SHELL, [], { cwd: worktree.path, env });
    // A shell exits with the status of the last command typed in it, which is no failure of this action.
    return 0;
  });
}

async function merge(entry: Entry, dialog: Dialog): Promise<void> {
  const { base } = entry.row;
  if (!base) return dialog.tell(`${nameCell(entry)} has no base to merge into`);
  if (!(await dialog.confirm(`Merge ${nameCell(entry)} into ${oneLine(base.branch)}?`))) return;
  await dialog.suspend(() => runCommand(entry, ['worktree-merge', entry.name]), true);
}

function remove(entry: Entry, dialog: Dialog): Promise<void> {
  return confirmRemoval(entry, dialog, `Remove ${nameCell(entry)}?`, []);
}

function removeByForce(entry: Entry, dialog: Dialog): Promise<void> {
  const count = entry.changes?.files.length;
  const what = count ? `, with ${plural(count, 'uncommitted change')}` : '';
  return confirmRemoval(entry, dialog, `Remove ${nameCell(entry)} by force${what}?`, ['--force']);
}

async function confirmRemoval(entry: Entry, dialog: Dialog, question: string, flags: string[]): Promise<void> {
  if (entry.isMain) return dialog.tell('The main worktree always stays');
  if (entry.isRemote) return dialog.tell(`${nameCell(entry)} is a remote branch, and has no worktree`);
  if (!(await dialog.confirm(question))) return;
  await dialog.suspend(() => runCommand(entry, ['worktree-remove', ...flags, entry.row.path ?? entry.name]), true);
}

/** Undoes the operation by its id, as an agent may run a newer operation while the question is open. */
async function undo(entry: Entry, dialog: Dialog): Promise<void> {
  const last = readJournal(entry.context.repo).find(isUndoableByDefault);
  if (!last) return dialog.tell('There is nothing to undo');
  if (!(await dialog.confirm(`Undo the ${last.kind} of ${oneLine(listed(last.branches, 3))}?`))) return;
  await dialog.suspend(() => runCommand(entry, ['worktree-undo', last.id]), true);
}

async function acquire(resources: readonly string[], entry: Entry, dialog: Dialog): Promise<void> {
  const name = await dialog.choose(`Acquire for ${nameCell(entry)}:`, resources);
  if (name !== undefined) await runInWorktree(['worktree-resource', 'acquire', name], entry, dialog);
}

async function runInWorktree(command: string[], entry: Entry, dialog: Dialog): Promise<void> {
  const worktree = checkoutOf(entry);
  if (!worktree) return dialog.tell(`${nameCell(entry)} has no directory`);
  // The alias's name comes from the project file, and must not be read as an option such as --yes.
  if (command.some((word) => word.startsWith('-'))) return dialog.tell('A name cannot start with a dash');
  await dialog.suspend(() => runCommand(entry, command, worktree.path), true);
}

function runCommand({ context }: Entry, [command, ...args]: string[], cwd = context.repo.root): Promise<number> {
  const { host } = context;
  write(2, `$ git ${command} ${printable(args.map(shellQuote).join(' '))}\n`);
  return runInForeground(host, process.execPath, [join(host.packageRoot, 'bin', `git-${command}`), ...args], { cwd });
}
