// `wt config state`. Variables and markers are the ones that git worktree-set keeps.
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { statOf } from '../../core/files.ts';
import { strong } from '../../core/text.ts';
import { write, writeJson } from '../../platform/streams.ts';
import { commandLogsOf } from '../../project/background/command-logs.ts';
import { hookLogs } from '../../project/background/runs.ts';
import { branchVars } from '../../project/run/variables.ts';
import { allRecords, newRecord, readRecord, replaceRecord, updateRecord } from '../../state/records.ts';
import { loadFilters } from '../../template/filters.ts';
import { misuse, open, type WtCommand, type WtRequest } from './request.ts';

export const getDefaultBranch: WtCommand = async (request) => print(await (await open(request)).repo.defaultBranch());

export const getVariable: WtCommand = async (request) => {
  const vars = await readVariables(request);
  for (const name of request.operands) if (vars.has(name)) print(vars.get(name) ?? '');
  return 0;
};

export const listVariables: WtCommand = async (request) => {
  const vars = await readVariables(request);
  if (request.options.format === 'json') writeJson(Object.fromEntries(vars));
  else for (const pair of vars) print(pair.join('\t'));
  return 0;
};

export const setVariables: WtCommand = (request) => {
  const pairs = [...request.operands, ...request.passthrough].map((word) => {
    const [, name, value] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
    if (name) return [name, value];
    const hint = 'Write <name>=<value>; a name has letters, digits, - and _';
    throw new Failure('usage', `Cannot set ${strong(word)}`, { hint });
  });
  if (pairs.length === 0) throw misuse('wt config state vars set <name>=<value>...');
  return changeVariables(request, (vars) => ({ ...vars, ...Object.fromEntries(pairs) }));
};

export const clearVariables: WtCommand = (request) => {
  const { operands, options } = request;
  if (operands.length === 0 && !options.all) throw misuse('wt config state vars clear <name>|--all');
  const isKept = ([name]: [string, string]): boolean => !options.all && !operands.includes(name);
  return changeVariables(request, (vars) => Object.fromEntries(Object.entries(vars).filter(isKept)));
};

export const getMarker: WtCommand = async (request) => {
  const { repo, branch } = await openBranch(request);
  const marker = readRecord(repo, branch)?.marker;
  if (request.options.format !== 'json') return print(marker ?? '');
  writeJson(marker === undefined ? null : { branch, marker });
  return 0;
};

export const setMarker: WtCommand = async (request) => {
  const [marker, ...others] = [...request.operands, ...request.passthrough];
  if (marker === undefined || others.length > 0) throw misuse('wt config state marker set <text>');
  const { repo, branch } = await openBranch(request);
  await updateRecord(repo, branch, { marker });
  return 0;
};

export const clearMarker: WtCommand = async (request) => {
  const { repo } = await open(request);
  const only = request.options.all ? undefined : (await openBranch(request)).branch;
  for (const { branch, marker } of allRecords(repo))
    if (marker !== undefined && (only ?? branch) === branch) await updateRecord(repo, branch, { marker: undefined });
  return 0;
};

/** The logs of the named commands of background hooks, with branch and name spelled as Worktrunk spells them. */
export const listLogs: WtCommand = async (request) => {
  const { repo } = await open(request);
  const fileName = (text: string) => loadFilters().sanitize_hash?.(text);
  const logs = (await repo.worktrees()).flatMap((worktree) =>
    hookLogs(worktree).flatMap((hook) =>
      commandLogsOf(hook.path).map(({ name, owner, path }) => ({
        branch: fileName(worktree.branch ?? 'HEAD'),
        hook_type: hook.name,
        name: fileName(name),
        source: owner,
        path,
        size: statOf(path)?.size,
        modified_at: Math.floor((statOf(path)?.mtimeMs ?? 0) / 1000),
      })),
    ),
  );
  if (request.options.format === 'json') writeJson({ command_log: [], diagnostic: [], hook_output: logs });
  else for (const { path } of logs) print(path);
  return 0;
};

function print(line: string): number {
  write(1, `${line}\n`);
  return 0;
}

async function openBranch(request: WtRequest): Promise<Pick<Context, 'repo'> & { branch: string }> {
  const { repo } = await open(request);
  const branch = request.options.branch ?? (await repo.currentWorktree())?.branch;
  if (branch) return { repo, branch };
  const hint = 'Name one with --branch';
  throw new Failure('detached_head', 'Variables and markers belong to a branch, and none is checked out', { hint });
}

async function readVariables(request: WtRequest): Promise<Map<string, string>> {
  const { repo, branch } = await openBranch(request);
  return new Map(Object.entries(branchVars(repo, branch)));
}

async function changeVariables(
  request: WtRequest,
  change: (vars: Record<string, string>) => Record<string, string>,
): Promise<number> {
  const { repo, branch } = await openBranch(request);
  await replaceRecord(repo, branch, (record = newRecord(branch)) => ({ ...record, vars: change(record.vars ?? {}) }));
  return 0;
}
