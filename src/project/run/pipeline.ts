import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';
import { listRefs } from '../../git/refs/refs.ts';
import type { Repository } from '../../git/repository.ts';
import { codeIn, namesIn } from '../../template/tags.ts';
import { type Command, type EnvSetting, isWholeFile, labelOf, type Pipeline, summaryOf } from '../config/schema.ts';
import { prepareCommand, renderCommand, runCommand, type Streams, variablesOf } from './start-command.ts';
import type { Facts } from './variables.ts';

const STAND_IN = '0';

/** An approved pipeline with all that it needs, in a form that can be handed to another process. */
export interface Job {
  steps: Pipeline;
  facts: Facts;
  cwd: string;
  /** For a start hook: how many steps run before the missing local files are copied, and the keys to set in them. */
  lateCopy?: { afterSteps: number; env: EnvSetting[] };
}

export interface FailedCommand {
  command: Command;
  status: number;
  /** It ran before the local files were copied. */
  lackedLocalFiles?: boolean;
}

/** Runs the steps in order, up to the first that fails. Output goes to standard error unless `streams` says otherwise. */
export async function runPipeline(
  context: Context,
  { steps, facts, cwd }: Job,
  streams: Streams = { stdout: context.host.output ?? 2, stderr: context.host.output ?? 2 },
): Promise<FailedCommand | undefined> {
  for (const step of steps) {
    const commands = await Promise.all(step.map((command) => prepareCommand(context, command, facts, cwd)));
    const runs = commands.map(async (prepared, index) => {
      const command = step[index] as Command;
      const line = summaryOf({ ...command, text: prepared.shown });
      const log = streams.logOf?.(command);
      context.report.info(`Running ${strong(labelOf(command))}${line && `: ${line}`}`);
      // Commands that run together cannot share a terminal, and a hook always gets its variables.
      const terminal = streams.terminal && step.length === 1 && command.use.startsWith('alias ');
      const own = log === undefined ? { ...streams, terminal } : { stdout: log, stderr: log };
      return { command, status: await runCommand(context.host, prepared, own) };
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
    const { commit = STAND_IN, short_commit = STAND_IN, port = 0 } = known;
    const isComing = command.text.includes('upstream') && (await mayGetUpstream(repo, facts));
    const upstream = known.upstream ?? (isComing ? STAND_IN : undefined);
    const vars = { ...standInVars(command.text), ...known.vars };
    const variables = Object.assign(known, { commit, short_commit, port, upstream, vars });
    return (await renderCommand(command, variables)).shown;
  };
  return Promise.all(steps.flat().map(preview));
}

/** Values for the `vars` that a template needs, since an earlier step may set them. One that has fields is JSON. */
function standInVars(template: string): Record<string, string> {
  type Fields = { [name: string]: Fields };
  const needed: Fields = Object.create(null);
  for (const code of codeIn(template).filter((tag) => !/^\{%[-+]?\s*(el)?if\b/.test(tag))) {
    const names = namesIn(code.replace(/\[["'](\w+)["']\]/g, '.$1')).filter((name) => name.startsWith('vars.'));
    const quoted = [...code.matchAll(/\bvars\[["']([\w-]+)/g)].map(([, name = '']) => [name]);
    for (const path of [...quoted, ...names.map((name) => name.split('.').slice(1))]) {
      if (path.length === 1 && /\bdefault\b/.test(code)) continue;
      let fields = needed;
      for (const name of path) fields = fields[name] ??= Object.create(null);
    }
  }
  const toJson = (fields: Fields) => JSON.stringify(fields).replaceAll('{}', STAND_IN);
  return Object.fromEntries(Object.entries(needed).map(([name, fields]) => [name, toJson(fields)]));
}

/** A branch gets an upstream as it is made from a pull request or a remote's branch. */
async function mayGetUpstream({ git }: Repository, { commit, branch, pr_number }: Facts): Promise<boolean> {
  if (commit || pr_number) return !!pr_number;
  return [...(await listRefs(git, 'refs/remotes/')).keys()].some((name) => name.endsWith(`/${branch}`));
}
