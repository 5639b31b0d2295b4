import { delimiter, join } from 'node:path';
import type { HookVariables } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { bestEffort, Failure } from '../../core/failure.ts';
import { readText, statOf, writeAtomically } from '../../core/files.ts';
import type { Env, Host } from '../../core/host.ts';
import { shellQuote, strong } from '../../core/text.ts';
import type { Repository } from '../../git/repository.ts';
import { runAttached } from '../../platform/process.ts';
import { SHELL } from '../../platform/shell.ts';
import { statePath } from '../../state/store.ts';
import type { Variables } from '../../template/render.ts';
import { renderScript } from '../../template/shell-script.ts';
import { type Command, labelOf } from '../config/schema.ts';
import { findTaskProgram, readTaskfile, SETUP_TASK } from '../config/taskfile.ts';
import { environmentFor } from '../ports.ts';
import type { PluginRequest } from './plugin.entry.ts';
import { functionNameOf } from './plugins.ts';
import { type Facts, flatten, liveVariables } from './variables.ts';

/** A command, rendered and ready to start. */
export interface Launch {
  file: string;
  args: string[];
  cwd: string;
  env: Env;
  input: string;
  /** What to tell the user that it is. */
  shown: string;
}

export interface Streams {
  /** File descriptors. */
  stdout: number;
  stderr: number;
  /** The command reads the terminal, and not its variables. */
  terminal?: boolean;
}

export const sourceOf = (command: Command): string => `${labelOf(command)} of ${command.file ?? 'your git config'}`;

const helperPath = (host: Host): string => join(host.packageRoot, 'bin', 'git-worktree--helper');

export function variablesOf(
  repo: Repository,
  { name, text }: Command,
  facts: Facts,
  cwd: string,
): Promise<Facts & Variables> {
  return liveVariables(repo, { ...facts, cwd, hook_name: name ?? facts.hook_name ?? '' }, text);
}

export async function prepareLaunch(
  { repo, host }: Context,
  command: Command,
  facts: Facts,
  cwd: string,
): Promise<Launch> {
  const variables = await variablesOf(repo, command, facts, cwd);
  const PATH = [bestEffort(() => installShim(repo)), host.env.PATH].filter(Boolean).join(delimiter);
  const env = { ...environmentFor(facts.worktree_path, facts.branch, facts.port), PATH, PWD: cwd };
  const common = { cwd, env, input: `${JSON.stringify(flatten(variables))}\n`, shown: '' };

  if (command.use === 'plugin') {
    const request: PluginRequest = {
      path: join(cwd, command.file ?? ''),
      source: command.text,
      functionName: functionNameOf(String(facts.hook_type)),
      variables: flatten(variables) as HookVariables,
      helper: helperPath(host),
    };
    const args = [join(host.packageRoot, 'dist', 'plugin.mjs')];
    return { ...common, file: process.execPath, args, input: JSON.stringify(request) };
  }
  if (command.use === 'taskfile') {
    if (readTaskfile(cwd)?.text === command.text)
      return { ...common, file: findTaskProgram(host) ?? 'task', args: [SETUP_TASK] };
    const hint = 'Run git worktree-run post-start in that worktree';
    throw new Failure('not_approved', `${strong(`${command.file}`)} changed after it was approved`, { hint });
  }
  const { script, shown } = await renderScript(command.text, variables, sourceOf(command));
  return { ...common, file: SHELL, args: ['-c', script], shown };
}

/** Runs a command to its end. Returns its exit status. */
export async function start(host: Host, { file, args, cwd, env, input }: Launch, streams: Streams): Promise<number> {
  if (!statOf(cwd))
    throw new Failure('no_worktree', `${strong(cwd)} no longer exists`, { hint: 'Run git worktree-list' });
  return runAttached(host, file, args, { ...streams, cwd, env, input: streams.terminal ? undefined : input });
}

const shimDirectory = (repo: Pick<Repository, 'commonDir'>): string => statePath(repo, 'bin');

/** Of any repository: hooks can start each other across them. */
export function isShimDirectory(directory: string): boolean {
  return directory.endsWith(shimDirectory({ commonDir: '/' }));
}

/** Gives commands a `wt`, for project files that were written for Worktrunk. Returns its directory. */
function installShim(repo: Repository): string {
  const path = join(shimDirectory(repo), 'wt');
  const script = `#!/bin/sh\nexec ${shellQuote(process.execPath)} ${shellQuote(helperPath(repo.host))} wt "$@"\n`;
  if (readText(path) !== script) writeAtomically(path, script, 0o755);
  return shimDirectory(repo);
}
