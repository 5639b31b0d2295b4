import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { ResourceState } from '../api/project.ts';
import type { Context } from '../context/context.ts';
import { Failure, tolerate } from '../core/failure.ts';
import { readText, realPath } from '../core/files.ts';
import { fileNameFor } from '../core/ids.ts';
import { parseJson } from '../core/json.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';
import { runProcess } from '../platform/run/run-program.ts';
import { withLock } from '../state/lock.ts';
import { statePath } from '../state/store.ts';
import { requireApproval, seekApproval, unapproved } from './approval/approvals.ts';
import { PROJECT_FILE, readProject } from './config/read.ts';
import type { Command, Resource } from './config/schema.ts';
import { commandFailure } from './run/pipeline.ts';
import { type PreparedCommand, prepareCommand, runCommand } from './run/start-command.ts';
import { variablesFor } from './run/variables.ts';

const INQUIRY_LIMIT_MS = 10_000;

type InquiryAnswer = Pick<ResourceState, 'status' | 'owner' | 'reason'>;

/**
 * Each resource as this worktree sees it. The user is asked nothing: a resource whose script cannot answer is
 * `unknown`. `yes` approves the scripts for this run. `context.yes` is ignored, as `--yes` must not approve them in a
 * command that only reports.
 */
export async function inquireResources(context: Context, worktree: Worktree, yes = false): Promise<ResourceState[]> {
  const { resources } = await readProject(context);
  return Promise.all([...resources.values()].map((resource) => inquire({ ...context, yes }, worktree, resource)));
}

/** Asks about the `inquire` scripts that are not approved yet, where there is someone to ask. */
export async function approveInquiries(context: Context): Promise<void> {
  const { resources } = await readProject(context);
  await seekApproval(
    context,
    [...resources.values()].flatMap((resource) => resource.inquire ?? []),
  );
}

/** Acquires a resource for this worktree, under a lock, and returns the resource's state afterwards. */
export async function acquireResource(context: Context, worktree: Worktree, name: string): Promise<ResourceState> {
  const { host, repo, report } = context;
  const { resources } = await readProject(context);
  const resource = resources.get(name);
  const script = resource?.acquire;
  if (!resource || !script) throw cannotAcquire(name, resources);
  await requireApproval(context, [script, resource.inquire ?? []].flat());

  const take = async (): Promise<ResourceState> => {
    const before = await inquire(context, worktree, resource);
    if (before.owner === worktree.path) return before;
    await report.during(`Acquiring ${strong(name)}`, () => runAcquire(context, worktree, name, script));
    const after = await inquire(context, worktree, resource);
    if (after.status === 'unknown' || after.status === 'compatible' || after.owner === worktree.path) return after;
    throw stillUnavailable(after, script);
  };
  const onWait = (labelsAhead: () => string[]): void =>
    report.info(`Waiting for ${strong(listed(labelsAhead()))} to acquire ${name}`);
  const lock = statePath(repo, 'locks', `resource-${fileNameFor(name)}`);
  return withLock(host, lock, take, { label: nameOf(worktree), onWait });
}

function cannotAcquire(name: string, resources: ReadonlyMap<string, Resource>): Failure {
  const addOne = `Add one to ${PROJECT_FILE}`;
  if (resources.has(name))
    return new Failure('unknown_name', `There is no acquire script for ${strong(name)}`, { hint: addOne });
  const hint = resources.size === 0 ? addOne : `Choose one of ${listed([...resources.keys()])}`;
  return new Failure('unknown_name', `There is no resource ${strong(name)}`, { hint });
}

function stillUnavailable({ name, status, owner, reason }: ResourceState, script: Command): Failure {
  const state = [status, owner && `by ${owner}`, reason && `(${reason})`].filter(Boolean).join(' ');
  const hint = `Check the scripts of resources.${name} in ${script.file ?? 'your git config'}`;
  return new Failure('resource_unavailable', `${strong(name)} is still ${state} after its acquire script`, { hint });
}

async function prepareScript(context: Context, worktree: Worktree, script: Command): Promise<PreparedCommand> {
  return prepareCommand(
    context,
    script,
    { ...(await variablesFor(context, worktree)), hook_type: 'resource' },
    worktree.path,
  );
}

/**
 * Runs the `acquire` script. Its output goes to a file, because a server that the script leaves running would hold a
 * pipe open.
 */
async function runAcquire(context: Context, worktree: Worktree, name: string, command: Command): Promise<void> {
  const prepared = await prepareScript(context, worktree, command);
  const path = statePath(context.repo, 'resources', `${fileNameFor(name)}.log`);
  mkdirSync(dirname(path), { recursive: true });
  const log = openSync(path, 'w', 0o600);
  const status = await runCommand(context.host, prepared, { stdout: log, stderr: log }).finally(() => closeSync(log));
  const output = readText(path)?.trim();
  if (output) context.report.quote(output);
  if (status !== 0)
    throw commandFailure(
      { command, status },
      `Fix the cause, then run git worktree-resource acquire ${shellQuote(name)}`,
    );
}

async function inquire(context: Context, worktree: Worktree, resource: Resource): Promise<ResourceState> {
  const { name, icon, description, exclusive } = resource;
  return { name, icon, description, exclusive, ...(await runInquire(context, worktree, resource)) };
}

async function runInquire(context: Context, worktree: Worktree, resource: Resource): Promise<InquiryAnswer> {
  const { exclusive, inquire: script } = resource;
  if (!script) return unknown('it has no inquire script');
  if (!context.yes && unapproved(context.repo, [script]).length > 0)
    return unknown('not approved; run git worktree-trust');
  const deadline = AbortSignal.timeout(INQUIRY_LIMIT_MS);
  try {
    const { file, args, ...options } = await prepareScript(context, worktree, script);
    const signal = AbortSignal.any([context.host.signal, deadline]);
    const { status, stdout, stderr } = await runProcess(context.host, file, args, { ...options, signal });
    if (status === 0) return readAnswer(stdout, exclusive, worktree);
    const lastLine = stderr.trim().split('\n').at(-1);
    return unknown(`inquire failed with status ${status}${lastLine ? `: ${lastLine}` : ''}`);
  } catch (error) {
    if (deadline.aborted) return unknown(`inquire took over ${INQUIRY_LIMIT_MS / 1000} seconds`);
    return unknown(tolerate(error).toJSON().message);
  }
}

const unknown = (reason: string): InquiryAnswer => ({ status: 'unknown', reason });

function readAnswer(output: string, exclusive: boolean, worktree: Worktree): InquiryAnswer {
  const parsed = parseJson(output.trim());
  if (parsed === undefined) return unknown('inquire printed no JSON');
  const answer: Record<string, unknown> = Object(parsed);
  const allowed = exclusive ? (['owned', 'unowned'] as const) : (['compatible', 'incompatible'] as const);
  const status = allowed.find((candidate) => candidate === answer.status);
  if (!status) return unknown(`with exclusive = ${exclusive}, inquire must print the status ${allowed.join(' or ')}`);
  if (status !== 'owned') return { status, reason: typeof answer.reason === 'string' ? answer.reason : undefined };
  if (typeof answer.owner !== 'string' || !answer.owner) return unknown('inquire printed owned, but no owner');
  return { status, owner: realPath(resolve(worktree.path, answer.owner)) };
}
