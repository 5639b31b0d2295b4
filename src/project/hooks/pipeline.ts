import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { listRefs } from '../../git/refs/refs.ts';
import type { Repository } from '../../git/repository.ts';
import { renderScript } from '../../template/shell-script.ts';
import { type Command, isWholeFile, labelOf, type Pipeline, summaryOf } from '../config/schema.ts';
import { prepareLaunch, type Streams, sourceOf, start, variablesOf } from './start-command.ts';
import type { Facts } from './variables.ts';

const STAND_IN = '0';

/** An approved pipeline with all that it needs, in a form that can be handed to another process. */
export interface Job {
  steps: Pipeline;
  facts: Facts;
  cwd: string;
}

interface FailedCommand {
  command: Command;
  status: number;
}

/** Runs the steps in order, up to the first that fails. Output goes to standard error unless `streams` says otherwise. */
export async function runPipeline(
  context: Context,
  { steps, facts, cwd }: Job,
  streams: Streams = { stdout: 2, stderr: 2 },
): Promise<FailedCommand | undefined> {
  for (const step of steps) {
    const launches = await Promise.all(step.map((command) => prepareLaunch(context, command, facts, cwd)));
    const runs = launches.map(async (launch, index) => {
      const command = step[index] as Command;
      const line = summaryOf({ ...command, text: launch.shown });
      context.report.info(`Running ${strong(labelOf(command))}${line && `: ${line}`}`);
      // Commands that run together cannot share a terminal, and a hook always gets its variables.
      const terminal = streams.terminal && step.length === 1 && command.use.startsWith('alias ');
      return { command, status: await start(context.host, launch, { ...streams, terminal }) };
    });
    await Promise.allSettled(runs);
    const failed = (await Promise.all(runs)).find(({ status }) => status !== 0);
    if (failed) return failed;
  }
  return undefined;
}

export function commandFailure({ command, status }: FailedCommand, hint: string): Failure {
  return new Failure('hook_failed', `${strong(labelOf(command))} failed with status ${status}`, { hint });
}

/**
 * The commands as they will run, with stand-ins for what is known only later. It throws for a slip in a template, and
 * so finds it before anything is done.
 */
export function previewJob({ repo }: Context, { steps, facts, cwd }: Job): Promise<string[]> {
  const preview = async (command: Command): Promise<string> => {
    if (isWholeFile(command)) return labelOf(command);
    const known = await variablesOf(repo, command, facts, cwd);
    const unset = [...command.text.matchAll(/\{\{[^}]*\}\}/g)]
      .filter(([tag]) => !/\bdefault\b/.test(tag))
      .flatMap(([tag]) => [...tag.matchAll(/\bvars(?:\.|\[["'])([\w-]+)/g)].map(([, name]) => [name, STAND_IN]));
    const { commit = STAND_IN, short_commit = STAND_IN, port = 0 } = known;
    const isComing = command.text.includes('upstream') && (await mayGetUpstream(repo, facts));
    const upstream = known.upstream ?? (isComing ? STAND_IN : undefined);
    const vars = { ...Object.fromEntries(unset), ...known.vars };
    const variables = Object.assign(known, { commit, short_commit, port, upstream, vars });
    return (await renderScript(command.text, variables, sourceOf(command))).shown;
  };
  return Promise.all(steps.flat().map(preview));
}

/** A branch gets one as it is made from a pull request or a remote's branch. */
async function mayGetUpstream({ git }: Repository, { commit, branch, pr_number }: Facts): Promise<boolean> {
  if (commit || pr_number) return !!pr_number;
  return [...(await listRefs(git, 'refs/remotes/')).keys()].some((name) => name.endsWith(`/${branch}`));
}
