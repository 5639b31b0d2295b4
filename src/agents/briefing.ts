// What an agent is told about the worktree that it works in.
import type { Context, Reporting } from '../context/context.ts';
import type { Env } from '../core/host.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { portOf } from '../project/ports.ts';
import { purposeOf } from '../purpose/fields.ts';
import { guideParagraphs } from '../purpose/guide.ts';
import { maskSecrets } from '../secrets/mask.ts';
import { hasRecord } from '../state/records.ts';
import { programNamed } from './known.ts';
import { type AgentRequest, agentStart } from './prompt-and-flags.ts';
import type { Agent } from './shell-command.ts';
import { BRIEFED_VARIABLE } from './variables.ts';

/** The text that tells an agent about its worktree. Undefined for a main worktree that has been given no purpose. */
function briefingOf(context: Reporting, worktree: Worktree): string | undefined {
  const purpose = purposeOf(context, worktree, worktree.branch);
  if (worktree.isMain && purpose.mode === 'main' && !purpose.description && !purpose.exit) return undefined;
  const [description, exit] = [purpose.description, purpose.exit].map((text) => text && maskSecrets(text));
  const port = portOf(worktree);
  const ports =
    port && `Run servers on port ${port} ($WORKTREE_PORT) and the nine after it, which are this worktree's.`;
  return [...guideParagraphs(worktree, { ...purpose, description, exit }), ...(ports ? [ports] : [])].join('\n\n');
}

/**
 * The options, variables and prompt that give an agent its briefing, and pass on the user's trust in the repository.
 */
export function withBriefing(
  context: Context,
  worktree: Worktree,
  agent: Agent,
  request: AgentRequest,
): { args: string[]; env: Env; prompt: string | undefined } {
  const program = programNamed(agent.name);
  const start = agentStart(context, worktree, agent, request);
  const briefing = program && briefingOf(context, worktree);
  const additions = briefing ? program.brief(start, briefing) : undefined;
  return {
    args: additions?.args ?? [],
    env: { ...program?.passOnTrust?.(start), ...additions?.env, [BRIEFED_VARIABLE]: additions && worktree.path },
    prompt: additions?.prompt ?? request.prompt,
  };
}

/** The briefing for a start hook to print, which is how an agent that the user started by hand is briefed. */
export async function briefingForHook(context: Reporting, source: string | undefined): Promise<string | undefined> {
  const { repo } = context;
  const worktree = await repo.currentWorktree();
  if (!worktree?.branch || !hasRecord(repo, worktree.branch)) return undefined;
  const wasBriefedAtStart = source === 'startup' && repo.host.env[BRIEFED_VARIABLE] === worktree.path;
  return wasBriefedAtStart ? undefined : briefingOf(context, worktree);
}
