// Types a message into an agent's tmux pane, as its user would.
import { setTimeout as sleep } from 'node:timers/promises';
import { programNamed } from '../../agents/known.ts';
import { markVisited } from '../../agents/sessions/sessions.ts';
import type { Session } from '../../agents/sessions/store.ts';
import { pasteInto, pressEnter, readPane } from '../../agents/tmux/panes.ts';
import type { AgentSendResult } from '../../api/tasks.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import type { Host } from '../../core/host.ts';
import { printable, shellQuote, strong } from '../../core/text.ts';
import { withLock } from '../../state/lock.ts';
import { checkoutStatePath } from '../../state/store.ts';
import { findPane, findTarget, noPane, sessionsAt } from './target.ts';

/** An agent takes an Enter that follows a paste too closely for a part of it. */
const PAUSE_BEFORE_ENTER_MS = 400;
const ECHO_WITHIN_MS = 5000;
const RECEIPT_WITHIN_MS = 10_000;
const POLL_MS = 50;

export async function sendMessage(context: Context, argument: string, typed: string): Promise<AgentSendResult> {
  const { host, report } = context;
  // A control character could end the paste, and what followed would be keys.
  const text = printable(typed).trim();
  if (!text) throw new Failure('usage', 'The message is empty', { hint: 'Give it some text' });
  const target = await findTarget(context, argument);
  const { branch, worktree } = target;
  const found = await findPane(context, target);
  if (!worktree || !found) throw noPane(context, target);
  const { session, pane } = found;
  const program = programNamed(session.name);
  const sessionsNow = (): Session[] => sessionsAt(context, target).filter((other) => isSameAgent(session, other));

  // Without hooks, only the screen tells of a dialog.
  const requireNoDialog = async (outcome: string): Promise<string> => {
    const screen = await readPane(host, pane);
    if (sessionsNow().length === 0) throw noPane(context, target);
    if (!sessionsNow().some(({ state }) => state === 'waiting') && !program?.dialog.test(screen)) return screen;
    const hint = `To answer it, run git worktree-llm ${shellQuote(branch)}`;
    throw new Failure('agent_waiting', `${session.name} in ${strong(branch)} waits at a dialog, so ${outcome}`, {
      hint,
    });
  };

  // Two messages that were sent together would run into one.
  await withLock(host, checkoutStatePath(worktree, 'send.lock'), async () => {
    const before = await requireNoDialog('nothing was sent');
    await pasteInto(host, pane, program ? asWords(text) : text);
    await holdsWithin(host, ECHO_WITHIN_MS, async () => (await readPane(host, pane)) !== before);
    await sleep(PAUSE_BEFORE_ENTER_MS);
    await requireNoDialog('the message was typed but not submitted');
    const isBusy = sessionsNow().some(({ state }) => state === 'busy');
    const sent = Date.now();
    await pressEnter(host, pane);
    markVisited(worktree);
    // Until the agent reports its new turn, `wait` would return at once. An agent's own command starts no turn.
    if (isBusy || text.startsWith('/')) return;
    if (await holdsWithin(host, RECEIPT_WITHIN_MS, async () => sessionsNow().some(({ heard }) => heard >= sent)))
      return;
    const hint = `To see its screen, run git worktree-agent output ${shellQuote(branch)}`;
    report.warn(`${session.name} has not reported that it has begun`, hint);
  });
  report.done(`Sent the message to ${session.name} in ${strong(branch)}`);
  return { branch, agent: session.name, window: pane.window };
}

function isSameAgent(a: Session, b: Session): boolean {
  return a.launch ? a.launch === b.launch : a.process?.pid === b.process?.pid;
}

/** After a leading `!`, an agent runs the line in a shell, outside its permission rules. A word joiner hides it. */
function asWords(text: string): string {
  return text.startsWith('!') ? `\u2060${text}` : text;
}

async function holdsWithin(host: Host, milliseconds: number, holds: () => Promise<boolean>): Promise<boolean> {
  for (const deadline = Date.now() + milliseconds; Date.now() < deadline; ) {
    if (await holds()) return true;
    await sleep(POLL_MS, undefined, { signal: host.signal });
  }
  return false;
}
