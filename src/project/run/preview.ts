import type { Context } from '../../context/context.ts';
import { listRefs } from '../../git/refs/list-refs.ts';
import type { Repository } from '../../git/repository.ts';
import { codeIn, namesIn } from '../../template/tags.ts';
import { type Command, isWholeFile, labelOf } from '../config/schema.ts';
import type { HookJob } from './pipeline.ts';
import { renderCommand, variablesSeenBy } from './start-command.ts';
import type { CommandVariables } from './variables.ts';

const STAND_IN = '0';

/**
 * The commands as they will run, with stand-ins for the values that are known only later. A mistake in a template
 * throws here, before anything has changed.
 */
export function previewJob({ repo }: Context, { steps, variables, cwd }: HookJob): Promise<string[]> {
  const preview = async (command: Command): Promise<string> => {
    if (isWholeFile(command)) return labelOf(command);
    const known = await variablesSeenBy(repo, command, variables, cwd);
    const { commit = STAND_IN, short_commit = STAND_IN, port = 0 } = known;
    const isUpstreamComing = command.text.includes('upstream') && (await mayGetUpstream(repo, variables));
    const upstream = known.upstream ?? (isUpstreamComing ? STAND_IN : undefined);
    const vars = { ...standInVars(command.text), ...known.vars };
    const withStandIns = Object.assign(known, { commit, short_commit, port, upstream, vars });
    return (await renderCommand(command, withStandIns)).shown;
  };
  return Promise.all(steps.flat().map(preview));
}

/** Values for the `vars` that a template needs, since an earlier step may set them. A value with fields is JSON. */
function standInVars(template: string): Record<string, string> {
  type Fields = { [name: string]: Fields };
  const needed: Fields = Object.create(null);
  for (const code of codeIn(template).filter((tag) => !/^\{%[-+]?\s*(el)?if\b/.test(tag))) {
    const names = namesIn(code.replace(/\[["'](\w+)["']\]/g, '.$1')).filter((name) => name.startsWith('vars.'));
    const quoted = [...code.matchAll(/\bvars\[["']([\w-]+)/g)].map(([, name = '']) => [name]);
    for (const path of [...quoted, ...names.map((name) => name.split('.').slice(1))]) {
      if (path.length === 1 && /\bdefault\b/.test(code)) continue;
      let fields = needed;
      for (const name of path) {
        fields[name] ??= Object.create(null);
        fields = fields[name] as Fields;
      }
    }
  }
  const toJson = (fields: Fields) => JSON.stringify(fields).replaceAll('{}', STAND_IN);
  return Object.fromEntries(Object.entries(needed).map(([name, fields]) => [name, toJson(fields)]));
}

/** A new branch gets an upstream if it is made from a pull request or a remote's branch. */
async function mayGetUpstream({ git }: Repository, { commit, branch, pr_number }: CommandVariables): Promise<boolean> {
  if (commit || pr_number) return !!pr_number;
  return [...(await listRefs(git, 'refs/remotes/')).keys()].some((name) => name.endsWith(`/${branch}`));
}
