// Follows a conversation from one worktree to another, by the directory that its hooks report.
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory, realPath, statOf } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import { fileNameFor } from '../../core/ids.ts';
import { discover, gitDirOf } from '../../git/discovery.ts';
import { isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import { readStateUnlessDamaged, userStatePath, writeState } from '../../state/store.ts';
import type { HookInput } from './hook-events.ts';

export interface WorktreeLocation {
  commonDir: string;
  gitDir: string;
  top: string;
}

/** Where a conversation began (`home`), and where its agent works now (`here`). */
interface ConversationPlace {
  home: WorktreeLocation;
  here: WorktreeLocation;
  process?: ProcessIdentity;
}

const directoryOf = (host: Host): string => userStatePath(host, 'conversations');

const pathOf = (host: Host, agent: string, { session_id }: HookInput): string =>
  join(directoryOf(host), `${fileNameFor(`${agent} ${session_id}`)}.json`);

/**
 * The worktree that an event belongs to, and any worktree that its conversation has just `left`. A conversation follows
 * its agent between the worktrees of one repository, but not into a submodule or out of the repository, and it does not
 * follow a subagent. Undefined if the conversation is in no worktree.
 */
export async function followConversation(
  host: Host,
  agent: string,
  input: HookInput,
  process: ProcessIdentity | undefined,
): Promise<(ConversationPlace & { left?: WorktreeLocation }) | undefined> {
  const found = await worktreeAt(host, realPath(resolve(host.cwd, input.cwd ?? '')));
  if (!input.session_id) return found && { home: found, here: found };

  const path = pathOf(host, agent, input);
  const last = readLive(path);
  const known = last && gitDirOf(last.here.top) === last.here.gitDir ? last : undefined;
  const moved = found?.commonDir === known?.here.commonDir && found?.gitDir !== known?.here.gitDir && !input.agent_id;
  if (known && !moved) return known;
  if (!found) return undefined;

  const now = { home: known?.home ?? found, here: found, process };
  bestEffort(() => {
    forgetEnded(host);
    writeState(path, now);
  });
  return { ...now, left: known?.here };
}

export function forgetConversation(host: Host, agent: string, input: HookInput): void {
  rmSync(pathOf(host, agent, input), { force: true });
}

async function worktreeAt(host: Host, directory: string): Promise<WorktreeLocation | undefined> {
  // A search upward from a removed worktree would find the main worktree, where the agent is not.
  if (!statOf(directory)) return undefined;
  const location = await discover({ ...host, gitEnv: {} }, directory).catch(() => undefined);
  return location?.top ? { ...location, top: location.top } : undefined;
}

/** Undefined once the conversation's agent has exited. */
function readLive(path: string): ConversationPlace | undefined {
  const known = readStateUnlessDamaged<ConversationPlace>(path);
  return known?.process && isAlive(known.process) !== false ? known : undefined;
}

function forgetEnded(host: Host): void {
  const paths = listDirectory(directoryOf(host)).map((name) => join(directoryOf(host), name));
  for (const path of paths) if (path.endsWith('.json') && !readLive(path)) rmSync(path, { force: true });
}
