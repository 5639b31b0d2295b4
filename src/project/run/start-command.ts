import { basename, delimiter, join } from 'node:path';
import type { HookVariables } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { bestEffort, Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Env, Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { helperPath } from '../../platform/run/helper.ts';
import { runAttached } from '../../platform/run/run-program.ts';
import { SHELL } from '../../platform/shell.ts';
import { UndefinedName, type Variables } from '../../template/render.ts';
import { renderScript, type ShellScript } from '../../template/shell-script.ts';
import { type Command, labelOf, WORKTRUNK_FILE } from '../config/schema.ts';
import { findSetupTask, findTaskProgram, hasSetupTask } from '../config/setup-task.ts';
import { SETUP_TASK } from '../config/taskfile.ts';
import { functionNameOf } from '../plugins/exports.ts';
import type { PluginRequest } from '../plugins/plugin.entry.ts';
import { environmentFor } from '../ports.ts';
import { type CommandVariables, flattenVariables, liveVariables } from './variables.ts';
import { installShim } from './wt-shim.ts';

/** A command, rendered and ready to start. */
export interface PreparedCommand {
  file: string;
  args: string[];
  cwd: string;
  env: Env;
  input: string;
  /** How the command is shown to the user. */
  shown: string;
}

export interface Streams {
  /** File descriptors. */
  stdout: number;
  stderr: number;
  /** The command's standard input is the terminal, in place of its variables as JSON. */
  terminal?: boolean;
  /** The file descriptor of a command's own log, which takes the place of both streams. */
  logOf?(command: Command): number | undefined;
}

/** Worktrunk's `branch` in a detached worktree. */
const DETACHED = 'HEAD';

const originOf = (command: Command): string => `${labelOf(command)} of ${command.file ?? 'your git config'}`;

export function variablesSeenBy(
  repo: Repository,
  { name, text, file }: Command,
  variables: CommandVariables,
  cwd: string,
): Promise<CommandVariables & Variables> {
  const own = file === WORKTRUNK_FILE ? asInWorktrunk(variables, cwd) : variables;
  return liveVariables(repo, { ...own, cwd, hook_name: name ?? variables.hook_name ?? '' }, text);
}

/**
 * The variables as Worktrunk would set them: `branch` is always defined, and in `pre-switch` the worktree variables
 * describe the current worktree if the new one does not exist yet.
 */
function asInWorktrunk(variables: CommandVariables, cwd: string): CommandVariables {
  const isBeforeCreation = variables.hook_type === 'pre-switch' && !statOf(variables.worktree_path);
  const current = { worktree_path: cwd, worktree: cwd, worktree_name: basename(cwd), target_worktree_path: undefined };
  return { ...variables, branch: variables.branch ?? DETACHED, ...(isBeforeCreation && current) };
}

/**
 * In a detached worktree `branch` is undefined, so that a template can test for it. If the template prints `branch`
 * anyway, it is rendered again with `HEAD`, so that the error does not stop the worktree's removal.
 */
export async function renderCommand(command: Command, variables: Variables): Promise<ShellScript> {
  try {
    return await renderScript(command.text, variables, originOf(command));
  } catch (error) {
    if (!(error instanceof UndefinedName) || variables.branch !== undefined) throw error;
    return renderScript(command.text, { ...variables, branch: DETACHED }, originOf(command));
  }
}

export async function prepareCommand(
  context: Context,
  command: Command,
  variables: CommandVariables,
  cwd: string,
): Promise<PreparedCommand> {
  const { repo, host } = context;
  const live = await variablesSeenBy(repo, command, variables, cwd);
  const PATH = [bestEffort(() => installShim(repo)), host.env.PATH].filter(Boolean).join(delimiter);
  const env = { ...environmentFor(variables.worktree_path, variables.branch, variables.port), PATH, PWD: cwd };
  const flat = flattenVariables(live);
  const common = { cwd, env, input: `${JSON.stringify(flat)}\n`, shown: '' };

  if (command.use === 'plugin') return { ...common, ...pluginProgram(host, command, flat as HookVariables, cwd) };
  if (command.use === 'taskfile') return { ...common, ...(await setupTaskProgram(context, command, cwd)) };
  const { script, shown } = await renderCommand(command, live);
  return { ...common, file: SHELL, args: ['-c', script], shown };
}

function pluginProgram(
  host: Host,
  { file = '', text }: Command,
  variables: HookVariables,
  cwd: string,
): Pick<PreparedCommand, 'file' | 'args' | 'input'> {
  const [here, inMain] = [join(cwd, file), join(`${variables.primary_worktree_path}`, file)];
  const request: PluginRequest = {
    // A plugin that is not committed finds its imports only in the main worktree.
    path: [here, inMain].find(statOf) ?? here,
    source: text,
    functionName: functionNameOf(String(variables.hook_type)),
    variables,
    helper: helperPath(host),
  };
  const args = [join(host.packageRoot, 'dist', 'plugin.mjs')];
  return { file: process.execPath, args, input: JSON.stringify(request) };
}

/** Task reads the Taskfiles from disk, so they must still be the approved ones. */
async function setupTaskProgram(
  context: Context,
  approved: Command,
  cwd: string,
): Promise<Pick<PreparedCommand, 'file' | 'args'>> {
  if (findSetupTask(context, cwd)?.text !== approved.text) {
    const hint = `To start again, run git -C ${shellQuote(cwd)} worktree-run post-start`;
    throw new Failure('not_approved', `${strong(`${approved.file}`)} changed after it was approved`, { hint });
  }
  if (!(await hasSetupTask(context.host, cwd))) return { file: SHELL, args: ['-c', ':'] };
  return { file: findTaskProgram(context.host) ?? 'task', args: [SETUP_TASK] };
}

/** Runs a command to its end. Returns its exit status. */
export async function runCommand(
  host: Host,
  { file, args, cwd, env, input }: PreparedCommand,
  { stdout, stderr, terminal }: Streams,
): Promise<number> {
  if (!statOf(cwd))
    throw new Failure('no_worktree', `${strong(cwd)} no longer exists`, { hint: 'Run git worktree-list' });
  return runAttached(host, file, args, { stdout, stderr, cwd, env, input: terminal ? undefined : input });
}
