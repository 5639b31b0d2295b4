// Types a message into an agent's tmux pane, as its user would.
import { setTimeout as sleep } from 'node:timers/promises';
import { hasHooks } from '../../agents/install/agent.ts';
import { isKnownAgent, programNamed } from '../../agents/known.ts';
import type { Session } from '../../agents/sessions/session-file.ts';
import { markVisited } from '../../agents/sessions/status.ts';
import { type Pane, pasteInto, pressEnter, readPane } from '../../agents/tmux/panes.ts';
import type { AgentSendResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { printable, shellQuote, strong } from '../../core/text.ts';
import { withLock } from '../../state/lock.ts';
import { checkoutStatePath } from '../../state/store.ts';
import { type BranchAgents, findBranchAgents, findPane, liveSessions, noPane } from './find.ts';

interface Recipient {
  context: Context;
  agents: BranchAgents;
  session: Session;
  pane: Pane;
}

/** How long an agent may take to draw its screen, to show a paste, or to report a new turn. */
const LONGEST_WAIT_MS = 15_000;
/** An Enter that follows a paste too closely is read by the agent as part of the paste. */
const PAUSE_BEFORE_ENTER_MS = 400;
const POLL_MS = 100;
/** A known agent's screen has at most this many lines while the agent loads, and more afterwards. */
const LINES_WHILE_LOADING = 4;

export async function sendMessage(context: Context, argument: string, typed: string): Promise<AgentSendResult> {
  // A control character could end the paste, and what followed would be keys.
  const text = printable(typed).trim();
  if (!text) throw new Failure('usage', 'The message is empty', { hint: 'Give it some text' });
  const agents = await findBranchAgents(context, argument);
  const { branch, worktree } = agents;
  const found = await findPane(context, agents);
  if (!worktree || !found) throw noPane(context, agents);
  const recipient = { context, agents, ...found };
  // Two messages that were sent together would be typed into each other.
  await withLock(context.host, checkoutStatePath(worktree, 'send.lock'), async () => {
    await (programNamed(found.session.name) ? typeForAgent(recipient, text) : typeForCommand(recipient, text));
    await submit(recipient, text);
  });
  markVisited(worktree);
  context.report.done(`Sent the message to ${found.session.name} in ${strong(branch)}`);
  return { branch, agent: found.session.name, window: found.pane.window };
}

async function typeForCommand(recipient: Recipient, text: string): Promise<void> {
  await requireNoDialog(recipient, 'nothing was sent');
  await pasteInto(recipient.context.host, recipient.pane, text);
}

async function typeForAgent(recipient: Recipient, text: string): Promise<void> {
  const { context, session, pane } = recipient;
  const { host } = context;
  // What is typed while an agent loads is lost.
  const hasDrawn = async (): Promise<boolean> => (await readPane(host, pane)).split('\n').length > LINES_WHILE_LOADING;
  if (session.conversation === undefined) await holdsBy(host, session.since + LONGEST_WAIT_MS, hasDrawn);

  const before = await requireNoDialog(recipient, 'nothing was sent');
  // After a leading `!`, an agent runs the line in a shell, outside its permission rules.
  await pasteInto(host, pane, text.replace(/^!/, '\\!'));
  // A dialog ignores a paste, so waiting for the text to show also catches a dialog that was not recognised.
  const shows = await holdsBy(host, Date.now() + LONGEST_WAIT_MS, async () => (await readPane(host, pane)) !== before);
  if (!shows) throw atDialog(recipient, 'the message was not submitted');
}

async function submit(recipient: Recipient, text: string): Promise<void> {
  const { context, agents, session, pane } = recipient;
  await sleep(PAUSE_BEFORE_ENTER_MS);
  await requireNoDialog(recipient, 'the message was typed but not submitted');
  const willReport = reportsNewTurn(recipient);
  const sent = Date.now();
  await pressEnter(context.host, pane);
  // Waits for the agent to report its new turn, as until then `git worktree-agent wait` would return at once. A slash
  // command may start no turn, so it is not waited for.
  if (!willReport || text.startsWith('/')) return;
  const hasBegun = async (): Promise<boolean> =>
    sessionsOf(recipient).some(({ heard, state }) => heard >= sent && state !== 'idle');
  if (await holdsBy(context.host, sent + LONGEST_WAIT_MS, hasBegun)) return;
  const hint = `To see its screen, run git worktree-agent output ${shellQuote(agents.branch)}`;
  context.report.warn(`${session.name} has not reported that it has begun`, hint);
}

/**
 * Whether a hook will report that the message has started a turn. A busy agent only queues the message. A session whose
 * hooks have not run yet shows as busy even if it is not, so there the answer is whether hooks are installed.
 */
function reportsNewTurn(recipient: Recipient): boolean {
  const { name } = recipient.session;
  const reported = sessionsOf(recipient).filter(({ conversation }) => conversation !== undefined);
  if (reported.length > 0) return reported.every(({ state }) => state !== 'busy');
  return isKnownAgent(name) && hasHooks(recipient.context.host, name);
}

/** Throws if the agent has gone, or if its hooks or its screen show a dialog. Returns the screen. */
async function requireNoDialog(recipient: Recipient, outcome: string): Promise<string> {
  const { context, agents, session, pane } = recipient;
  const screen = await readPane(context.host, pane);
  const sessions = sessionsOf(recipient);
  if (sessions.length === 0) throw noPane(context, agents);
  if (sessions.some(({ state }) => state === 'waiting') || programNamed(session.name)?.dialog.test(screen))
    throw atDialog(recipient, outcome);
  return screen;
}

function atDialog({ agents: { branch }, session: { name } }: Recipient, outcome: string): Failure {
  const hint = `To answer it, run git worktree-llm ${shellQuote(branch)}`;
  return new Failure('agent_waiting', `${name} in ${strong(branch)} waits at a dialog, so ${outcome}`, { hint });
}

/** The recipient's conversations as they are now. */
function sessionsOf({ context, agents, session: { launch, process } }: Recipient): Session[] {
  return liveSessions(context, agents).filter((other) =>
    launch ? other.launch === launch : other.process?.pid === process?.pid,
  );
}

/** Polls until `holds`. False if the deadline comes first. */
async function holdsBy(host: Host, deadline: number, holds: () => Promise<boolean>): Promise<boolean> {
  while (!(await holds())) {
    if (Date.now() > deadline) return false;
    await sleep(POLL_MS, undefined, { signal: host.signal });
  }
  return true;
}
