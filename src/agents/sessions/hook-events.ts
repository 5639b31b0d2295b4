import type { AgentState } from '../../api/agents.ts';

/** What an agent gives a hook on standard input. The OpenCode plugin uses Claude Code's names. */
export interface HookInput {
  hook_event_name?: string;
  session_id?: string;
  cwd?: string;
  transcript_path?: string;
  /** Only inside a subagent. */
  agent_id?: string;
  tool_name?: string;
  notification_type?: string;
  source?: string;
  reason?: string;
  is_interrupt?: boolean;
  /** From the OpenCode plugin: when the event happened, in Unix milliseconds. */
  sent?: number;
}

/**
 * What an event says of a conversation. Apart from the states, `progress` means that a tool has started or ended,
 * `stalled` that the turn has stopped with no hook to say why, `ended` that the agent has exited by itself, and
 * `closed` that the user has quit the agent.
 */
export type EventMeaning = AgentState | 'progress' | 'stalled' | 'ended' | 'closed';

const NOTIFICATIONS: Record<string, EventMeaning> = {
  permission_prompt: 'waiting',
  elicitation_dialog: 'waiting',
  ToolPermission: 'waiting',
  idle_prompt: 'stalled',
};

export const QUESTION_TOOL = 'AskUserQuestion';

/** Undefined for an event that says nothing about the state. */
export function meaningOf(input: HookInput): EventMeaning | undefined {
  switch (input.hook_event_name) {
    case 'SessionStart':
      return input.source === 'compact' ? undefined : 'idle';
    case 'UserPromptSubmit':
    case 'BeforeAgent':
      return 'busy';
    case 'PostToolUse':
    case 'PostToolUseFailure':
    case 'AfterTool':
      return input.is_interrupt ? 'idle' : 'progress';
    case 'PreToolUse':
      return input.tool_name === QUESTION_TOOL ? 'waiting' : 'progress';
    case 'PermissionRequest':
      return 'waiting';
    case 'StopFailure':
      return 'failed';
    case 'Notification':
      // Older releases give no type, and notify only when they need the user.
      return NOTIFICATIONS[input.notification_type ?? 'idle_prompt'];
    case 'Stop':
    case 'AfterAgent':
    case 'Interrupt':
      return 'done';
    case 'SessionEnd':
      return input.reason === 'other' ? 'ended' : 'closed';
    default:
      return undefined;
  }
}
