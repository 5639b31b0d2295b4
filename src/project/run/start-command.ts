import { basename, delimiter, join } from 'node:path';
import type { HookVariables } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { bestEffort, Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import type { Env, Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { runAttached } from '../../platform/process.ts';
import { SHELL } from '../../platform/shell.ts';
import { UndefinedName, type Variables } from '../../template/render.ts';
import { renderScript, type ShellScript } from '../../template/shell-script.ts';
import { type Command, labelOf, WORKTRUNK_FILE } from '../config/schema.ts';
import { findSetupTask, findTaskProgram, hasSetupTask, SETUP_TASK } from '../config/taskfile.ts';
import { functionNameOf } from '../plugins/exports.ts';
import type { PluginRequest } from '../plugins/plugin.entry.ts';
import { environmentFor } from '../ports.ts';
import { flatten, type HookFacts, liveVariables } from './variables.ts';
import { helperPath, installShim } from './wt-shim.ts';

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

export function variablesOf(
  repo: Repository,
  { name, text, file }: Command,
  facts: HookFacts,
  cwd: string,
): Promise<HookFacts & Variables> {
  const own = file === WORKTRUNK_FILE ? asInWorktrunk(facts, cwd) : facts;
  return liveVariables(repo, { ...own, cwd, hook_name: name ?? facts.hook_name ?? '' }, text);
}

/** Worktrunk always has a `branch`, and gives `pre-switch` the current worktree while the new one does not exist. */
function asInWorktrunk(facts: HookFacts, cwd: string): HookFacts {
  const isBeforeCreation = facts.hook_type === 'pre-switch' && !statOf(facts.worktree_path);
  const current = { worktree_path: cwd, worktree: cwd, worktree_name: basename(cwd), target_worktree_path: undefined };
  return { ...facts, branch: facts.branch ?? DETACHED, ...(isBeforeCreation && current) };
}

/**
 * A template can test for a detached worktree's missing `branch`. A template that prints it gets `HEAD`, so that a
 * removal is not stopped.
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
  facts: HookFacts,
  cwd: string,
): Promise<PreparedCommand> {
  const { repo, host } = context;
  const variables = await variablesOf(repo, command, facts, cwd);
  const PATH = [bestEffort(() => installShim(repo)), host.env.PATH].filter(Boolean).join(delimiter);
  const env = { ...environmentFor(facts.worktree_path, facts.branch, facts.port), PATH, PWD: cwd };
  const common = { cwd, env, input: `${JSON.stringify(flatten(variables))}\n`, shown: '' };

  if (command.use === 'plugin') {
    const paths = [cwd, `${facts.primary_worktree_path}`].map((directory) => join(directory, command.file ?? ''));
    const request: PluginRequest = {
      // A plugin that the main worktree has not committed finds its imports only there.
      path: paths.find(statOf) ?? join(cwd, command.file ?? ''),
      source: command.text,
      functionName: functionNameOf(String(facts.hook_type)),
      variables: flatten(variables) as HookVariables,
      helper: helperPath(host),
    };
    const args = [join(host.packageRoot, 'dist', 'plugin.mjs')];
    return { ...common, file: process.execPath, args, input: JSON.stringify(request) };
  }
  if (command.use === 'taskfile') {
    if ((await findSetupTask(context, cwd))?.text !== command.text) {
      const hint = `To start again, run git -C ${shellQuote(cwd)} worktree-run post-start`;
      throw new Failure('not_approved', `${strong(`${command.file}`)} changed after it was approved`, { hint });
    }
    if (!(await hasSetupTask(host, cwd))) return { ...common, file: SHELL, args: ['-c', ':'] };
    return { ...common, file: findTaskProgram(host) ?? 'task', args: [SETUP_TASK] };
  }
  const { script, shown } = await renderCommand(command, variables);
  return { ...common, file: SHELL, args: ['-c', script], shown };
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
