import { delimiter } from 'node:path';
import type { HelperTask } from '../../cli/helper-task.ts';
import * as state from '../../cli/wt/config-state.ts';
import { runAlias, runHook } from '../../cli/wt/hook-and-alias.ts';
import { open, readRequest, type WtCommand, type WtRequest } from '../../cli/wt/request.ts';
import * as steps from '../../cli/wt/step.ts';
import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { strong } from '../../core/text.ts';
import { findProgram } from '../../platform/run/find-program.ts';
import { runInForeground } from '../../platform/run/run-program.ts';
import { readProject } from '../../project/config/read.ts';
import { hookTypeOf } from '../../project/config/schema.ts';
import { isShimDirectory } from '../../project/run/wt-shim.ts';

const COMMANDS: Record<string, WtCommand> = {
  'step copy-ignored': steps.copyIgnoredStep,
  'step eval': steps.evalStep,
  'step for-each': steps.forEachStep,
  'step tether': steps.tetherStep,
  'config state default-branch get': state.getDefaultBranch,
  'config state logs get': state.listLogs,
  'config state marker get': state.getMarker,
  'config state marker set': state.setMarker,
  'config state marker clear': state.clearMarker,
  'config state vars get': state.getVariable,
  'config state vars list': state.listVariables,
  'config state vars set': state.setVariables,
  'config state vars clear': state.clearVariables,
};

/**
 * The Worktrunk commands that this `wt` does not imitate, as their defaults differ from ours. Each maps to the command
 * that the error suggests when Worktrunk is not installed.
 */
const COUNTERPARTS: Record<string, string> = {
  switch: 'git worktree-switch or git worktree-create',
  list: 'git worktree-list',
  merge: 'git worktree-merge',
  remove: 'git worktree-remove',
  'step commit': 'git commit-llm',
  'step rebase': 'git worktree-sync @',
  'step prune': 'git worktree-clean',
};

/**
 * The `wt` command that hooks and aliases call. It implements the parts of Worktrunk that project files use, and passes
 * any other call to Worktrunk itself, if that is installed.
 */
const wt: HelperTask = async (host, args) => {
  // The `codename` filter needs Worktrunk's own list of words.
  const request = args.some((word) => /\|\s*codename\b/.test(word)) ? undefined : readRequest(host, args);
  const run = request && (await commandFor(request));
  return run ? run() : runWorktrunk(host, args, request?.operands.join(' '));
};

async function commandFor(request: WtRequest): Promise<(() => Promise<number>) | undefined> {
  const [first = '', second = ''] = request.operands;
  // `wt config state marker` alone means `get`.
  const words = first === 'config' && request.operands.length === 3 ? [...request.operands, 'get'] : request.operands;
  for (const [name, command] of Object.entries(COMMANDS)) {
    const path = name.split(' ');
    if (path.every((word, index) => words[index] === word))
      return () => command({ ...request, operands: words.slice(path.length) });
  }
  if (first === 'hook' && hookTypeOf(second)) return () => runHook({ ...request, operands: words.slice(1) });
  if (['', 'step', 'config', 'hook'].includes(first) || Object.hasOwn(COUNTERPARTS, first)) return undefined;
  const context = await open(request);
  return (await readProject(context)).aliases.has(first) ? () => runAlias(context, request) : undefined;
}

function runWorktrunk(host: Host, args: string[], command = ''): Promise<number> {
  const PATH = (host.env.PATH ?? '')
    .split(delimiter)
    .filter((directory) => !isShimDirectory(directory))
    .join(delimiter);
  const program = findProgram({ ...host, env: { PATH } }, 'wt');
  if (program) return runInForeground(host, program, args, { cwd: host.cwd });
  const counterpart = Object.entries(COUNTERPARTS).find(([name]) => `${command} `.startsWith(`${name} `))?.[1];
  const hint = counterpart
    ? `Without it, use ${counterpart}`
    : 'Without it, wt runs aliases, hook <type>, step copy-ignored, eval, for-each and tether, and config state vars, marker, logs and default-branch';
  const message = `${strong(`wt ${args.join(' ')}`)} needs Worktrunk, which is not installed`;
  throw new Failure('program_not_found', message, { hint });
}

export default wt;
