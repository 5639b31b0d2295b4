// Runs a command in the current repository, or in the one that `--repo` names. With `--repo`, the commands in hints get
// `git -C`, so that they work from the user's own directory.

import { Failure, toFailure } from '../core/failure.ts';
import { hintFrom, withHint } from '../core/hints.ts';
import type { Host } from '../core/host.ts';
import { type Reporter, rewording } from '../core/reporter.ts';
import { isTerminal } from '../platform/terminal.ts';
import { isVersionedWorkspace, workspaceOutsideRepositories } from '../workspace/layout.ts';
import { notInOneRepository, workspaceHint } from '../workspace/outside-repository-hints.ts';
import type { BaseCommand } from './base-command.ts';
import { hostIn } from './repo-option.ts';

interface Typed {
  executable: string;
  argv: readonly string[];
  host: Host;
  report: Reporter;
}

export async function runInPlace(command: BaseCommand<unknown>, typed: Typed): Promise<number> {
  const name = command.knownRepository;
  const host = name === undefined ? typed.host : await hostIn(typed.host, name);
  return host === typed.host ? runHere(command, typed) : runElsewhere(command, host, typed.report);
}

async function runHere(command: BaseCommand<unknown>, { host, report, ...words }: Typed): Promise<number> {
  const { branch, branches } = command as { branch?: string; branches?: unknown };
  const typed = { ...words, branch: branch ?? (Array.isArray(branches) ? branches[0] : undefined) };
  // A shell prompt takes a command's output through a pipe, and has no room for a warning.
  const hint = isTerminal(1) && workspaceHint(typed);
  if (hint && isVersionedWorkspace(host.cwd)) report.warn("This repository holds only the workspace's own files", hint);
  try {
    return await Object.assign(command, { host, report }).execute();
  } catch (error) {
    const isLost = error instanceof Failure && error.code === 'not_a_repository';
    const root = isLost && workspaceOutsideRepositories(host.cwd);
    throw root ? notInOneRepository(root, typed) : error;
  }
}

async function runElsewhere(command: BaseCommand<unknown>, host: Host, report: Reporter): Promise<number> {
  const hint = (text: string): string => hintFrom(host.cwd, text);
  try {
    return await Object.assign(command, { host, report: rewording(report, { hint }) }).execute();
  } catch (error) {
    const failure = toFailure(error);
    throw failure.code === 'internal' ? error : withHint(failure, hint(failure.hint));
  }
}
