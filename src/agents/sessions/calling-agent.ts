// Which agent, if any, is running this process.
import { basename } from 'node:path';
import { isInside } from '../../core/files.ts';
import type { Host } from '../../core/host.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { ancestors, identify, isAlive, type ProcessIdentity } from '../../platform/processes/liveness.ts';
import { processes } from '../../platform/processes/process-table.ts';
import { isKnownAgent, programNamed } from '../known.ts';
import { LAUNCH_VARIABLE } from '../variables.ts';
import { isLive, readSessions, type Session } from './session-file.ts';

/** A hook whose agent has already exited becomes the child of one of these processes. */
const REAPERS = /^(systemd|launchd|init|tini|dumb-init)$/;

/** The agent that is running this hook: the nearest ancestor that is not a shell or a shim that starts the hook. */
export function hookCaller(): ProcessIdentity | undefined {
  const agent = ancestors().find(({ pid }) => !/worktree--helper.agent-event/.test(processes.commandLine(pid)));
  return agent && !REAPERS.test(agent.name) ? identify(agent.pid) : undefined;
}

/**
 * Whether this process belongs to the session: it was started by the session's agent, or is itself the unattended run
 * that the session records.
 */
export function isCaller({ env }: Host, session: Session): boolean {
  const { name, process: agent, isShared, launch, conversation } = session;
  // Ancestry proves nothing for a shared server, which is an ancestor of every conversation's commands.
  if (agent && !isShared && isAlive(agent)) return [process, ...ancestors()].some(({ pid }) => pid === agent.pid);
  // A sandbox hides the agent's process from its commands, but passes on its variables.
  const variable = programNamed(name)?.conversationVariable;
  const isSameLaunch = !!launch && launch === env[LAUNCH_VARIABLE];
  const isSameConversation = !!variable && !!conversation && conversation === env[variable];
  return isSameLaunch || isSameConversation;
}

type CallingAgent =
  | { kind: 'none' }
  /** `git worktree-llm` started the agent in this worktree, and is waiting for it. */
  | { kind: 'launched' }
  /** Something else started the agent. `processes` are its processes in the worktree, and may be empty in a sandbox. */
  | { kind: 'independent'; processes: ProcessIdentity[] };

/** The agent that runs this command and works in that worktree. */
export function callingAgentIn(host: Host, worktree: Worktree): CallingAgent {
  const { env } = host;
  const own = readSessions(worktree).sessions.filter(
    (session) => isLive(session) && isCaller(host, session) && session.process?.pid !== process.pid,
  );
  const isLaunched = own.some(({ launch }) => launch && launch === env[LAUNCH_VARIABLE]);
  if (isLaunched && env.WORKTREE_PATH === worktree.path) return { kind: 'launched' };
  const inWorktree = agentAncestorsIn(worktree.path);
  return own.length + inWorktree.length > 0 ? { kind: 'independent', processes: inWorktree } : { kind: 'none' };
}

/** An agent with no hooks has no session, and is known only by its program's name. */
function agentAncestorsIn(path: string): ProcessIdentity[] {
  const agents = ancestors().filter(({ pid }) => isAgentProcess(processes.commandLine(pid)));
  const directories = agents.length > 0 ? (processes.workingDirectories() ?? []) : [];
  return agents
    .filter((agent) => directories.some(({ pid, cwd }) => pid === agent.pid && isInside(cwd, path)))
    .flatMap(({ pid }) => identify(pid) ?? []);
}

/** Whether a command line runs a known agent, as the program or as an interpreter's script. */
function isAgentProcess(commandLine: string): boolean {
  const [program = '', script = ''] = commandLine.split(' ').filter((word) => !word.startsWith('-'));
  const name = basename(script.includes('/') && /^(node|bun|\w*sh)$/.test(basename(program)) ? script : program);
  const agent = name.replace(/\.(js|exe)$/, '');
  return isKnownAgent(agent) && !programNamed(agent)?.sharedServer?.test(commandLine);
}
