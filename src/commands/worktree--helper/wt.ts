import { delimiter } from 'node:path';
import { parseArgs } from 'node:util';
import type { HelperTask } from '../../cli/registry.ts';
import { type Context, openContext } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { strong } from '../../core/text.ts';
import { findProgram, runInForeground } from '../../platform/process.ts';
import { write } from '../../platform/streams.ts';
import { copyIgnored, defaultSource } from '../../project/files/copy-ignored.ts';
import { isShimDirectory } from '../../project/hooks/start-command.ts';
import { newRecord, readRecord, replaceRecord } from '../../state/records.ts';
import { TerminalReporter } from '../../terminal/reporter.ts';
import { locateWorktree } from '../../worktree/locate.ts';

const TEXT = { type: 'string' } as const;
const FLAG = { type: 'boolean' } as const;
const OPTIONS = { from: TEXT, to: TEXT, branch: TEXT, force: FLAG, 'dry-run': FLAG, 'require-include': FLAG };
const SUPPORTED =
  'step copy-ignored, step tether, config state vars set, get, list and clear, and config state default-branch';

/** The `wt` of hooks and aliases: what project files use of Worktrunk. The rest goes to the real one, if it is installed. */
const wt: HelperTask = async (host, args) => {
  // It ties a program's life to the worktree's, as every background hook's is here.
  const [program, ...words] = args.slice(0, 3).join(' ') === 'step tether --' ? args.slice(3) : [];
  if (program) return runInForeground(host, program, words, { cwd: host.cwd });

  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true, strict: false });
  const [from, to, branch] = [values.from, values.to, values.branch].map((value) => value?.toString());
  const command = positionals.join(' ');
  const open = () => openContext({ host, report: new TerminalReporter(host), yes: false, hooks: true });
  const isUnderstood = Object.keys(values).every((name) => name in OPTIONS || /^(v|verbose|y|yes)$/.test(name));

  if (isUnderstood && command === 'step copy-ignored') {
    const context = await open();
    const source = await (from === undefined ? defaultSource(context) : locateWorktree(context, from));
    const scope = values['require-include'] ? 'listed or nothing' : 'listed or everything';
    const options = { force: !!values.force, dryRun: !!values['dry-run'] };
    await copyIgnored(context, source, await locateWorktree(context, to), { scope, ...options });
  } else if (isUnderstood && /^config state default-branch( get)?$/.test(command)) {
    write(1, `${await (await open()).repo.defaultBranch()}\n`);
  } else if (isUnderstood && /^config state vars (list$|(set|get|clear) )/.test(command)) {
    await changeVars(await open(), branch, positionals.slice(3));
  } else return runWorktrunk(host, args);
  return 0;
};

async function changeVars({ repo }: Context, named: string | undefined, [action, ...words]: string[]): Promise<void> {
  const branch = named ?? (await repo.currentWorktree())?.branch;
  if (!branch)
    throw new Failure('detached_head', 'Variables belong to a branch, and none is checked out', {
      hint: 'Name one with --branch',
    });
  if (action === 'get' || action === 'list') {
    const vars = new Map(Object.entries(readRecord(repo, branch)?.vars ?? {}));
    const lines =
      action === 'get' ? words.flatMap((name) => vars.get(name) ?? []) : [...vars].map((pair) => pair.join('\t'));
    for (const line of lines) write(1, `${line}\n`);
    return;
  }
  const changes = words.map((word) => {
    const [, name, value] = /^([\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name && (value === undefined) === (action === 'clear')) return [name, value];
    const hint = 'Write vars set <name>=<value> or vars clear <name>; a name has letters, digits, - and _';
    throw new Failure('usage', `Cannot ${action} ${strong(word)}`, { hint });
  });
  await replaceRecord(repo, branch, (record = newRecord(branch)) => ({
    ...record,
    vars: { ...record.vars, ...Object.fromEntries(changes) },
  }));
}

function runWorktrunk(host: Host, args: string[]): Promise<number> {
  const PATH = (host.env.PATH ?? '')
    .split(delimiter)
    .filter((directory) => !isShimDirectory(directory))
    .join(delimiter);
  const program = findProgram({ ...host, env: { PATH } }, 'wt');
  if (program) return runInForeground(host, program, args, { cwd: host.cwd });
  const hint = `Without it, hooks can use ${SUPPORTED}`;
  throw new Failure('program_not_found', `${strong(`wt ${args.join(' ')}`)} needs Worktrunk, which is not installed`, {
    hint,
  });
}

export default wt;
