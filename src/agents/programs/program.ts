// What git-worktree-llm must know of a coding agent. Each known agent has one file beside this one.
import type { AgentState } from '../../api/agents.ts';
import type { Env, Host } from '../../core/host.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import type { Agent } from '../shell-command.ts';

export interface AgentProgram {
  /** The directory in which the agent keeps the user's settings and conversations. */
  directory(host: Host): string;
  skillsDirectory(host: Host): string;
  /** Where an earlier release of this package installed the skills. */
  formerSkillsDirectory?(host: Host): string;
  /** Where the agent reads skills in a repository. */
  projectSkills: string;
  /** The `Co-authored-by` identity that the agent gives its own commits. */
  coauthor: string;
  /** The environment variable that the agent sets for the commands that it runs. */
  markerVariable?: string;
  /** The environment variable in which the agent gives its commands the conversation's id. */
  conversationVariable?: string;
  /** Matches the command line of a process that serves the conversations of several terminals. */
  sharedServer?: RegExp;

  /** The flags for a first prompt. Absent where the prompt is a positional argument. */
  promptFlags?: [usual: string, long: string];
  /** Matches an argument with which the user has chosen a conversation, or asked for something else, such as help. */
  choosesConversation: RegExp;
  /**
   * How to open the worktree's last conversation, or the conversation with that id. Undefined if there is none to open.
   */
  resume(start: AgentStart, conversation?: string): Promise<Resumption | undefined>;
  /** The agent's exit statuses when it finds nothing to resume. */
  cannotResume: number[];
  /** The options that every interactive run needs. */
  interactiveOptions?(start: AgentStart): Promise<string[]>;

  /**
   * How to give the agent the briefing. Undefined if it cannot be given, or would displace the user's own instructions.
   */
  brief(start: AgentStart, briefing: string): StartAdditions | undefined;
  /**
   * For an agent that trusts directories and not repositories: the variables that extend the user's trust to a
   * worktree.
   */
  passOnTrust?(start: AgentStart): Env;
  /** The agent's state before its first hook runs, if its own files tell: `waiting` at a trust dialog, for example. */
  stateBeforeHooks?(start: AgentStart, startedAt: number): AgentState | undefined;
  /** Reads the end of a transcript for an interruption or a failure that no hook reports. */
  stopInTranscript?(tail: string): { state: 'idle' | 'failed'; time: number } | undefined;

  headless: Headless;
  /** Matches the agent's screen while it asks for permission or trust. */
  dialog: RegExp;

  hooks: HookSettings | HookPlugin;
  /**
   * Makes a worktree's conversations reachable once the worktree has gone. Returns what to tell the user, if anything.
   */
  keepConversations?(host: Host, worktree: Worktree, destination: string): string | undefined;
  /** The agent as the model `cli/<name>`: no tools, no saved conversation, and the user's login. */
  textCall(request: TextRequest): TextCall;
}

/** An agent that is about to start in a worktree. */
export interface AgentStart {
  host: Host;
  /** The main worktree, or a bare repository's directory. */
  root: string;
  worktree: Worktree;
  agent: Agent;
  prompt?: string;
  /** The words of the agent's command line, and the user's arguments. */
  userWords: string[];
}

/** What is added to an agent's start to go on with an earlier conversation. */
export interface Resumption {
  args: string[];
  /** Takes the place of the user's prompt. */
  prompt?: string;
}

/** What is added to an agent's start to give it the briefing. */
export interface StartAdditions {
  args?: string[];
  env?: Env;
  /** Takes the place of the user's prompt. */
  prompt?: string;
}

/** How to run the agent with nobody watching, so that it prints one JSON event a line. */
export interface Headless {
  /**
   * The arguments that let the agent edit its worktree. They leave its sandbox and the user's permission rules in
   * force.
   */
  editing: string[];
  /** Matches an argument with which the user has chosen permissions of their own, in place of `editing`. */
  choosesPermissions?: RegExp;
  /** One turn, in a new conversation or in `conversation`. `args` are further options. */
  turn(prompt: string, args: readonly string[], conversation?: string): { args: string[]; input?: string };
  read(event: object): HeadlessEvent;
  /** Matches what the agent prints when it fails to start because another process of it is starting too. */
  startClash?: RegExp;
}

/** What one line of a headless agent's output says. */
export interface HeadlessEvent {
  /** The id of a conversation that has begun. */
  conversation?: string;
  /** A piece of the agent's reply. */
  said?: string;
  /** A tool that the agent calls, with the file or the command. */
  tool?: { name: string; subject?: string };
  /** The names of the tools that the agent was refused. */
  refused?: string[];
  /** Whether the turn is complete, if the line tells. */
  finished?: boolean;
  /** Why the turn failed. */
  error?: string;
}

/** Hooks that are listed in a JSON file in the agent's directory. */
export interface HookSettings {
  kind: 'settings';
  file: string;
  subscriptions: Subscription[];
  /** The settings of the start hook that prints the briefing. The agent must wait for this hook. */
  briefingOptions: Subscription['options'];
  /** What the user must do before new hooks run. */
  activation: string;
}

/** Hooks that are a script in the agent's directory, copied from `source` in this package. */
interface HookPlugin {
  kind: 'plugin';
  file: string;
  source: string;
  activation: string;
}

export interface Subscription {
  event: string;
  matcher?: string;
  /** The handler's settings, apart from its command. */
  options: { timeout?: number; async?: true };
}

export interface TextRequest {
  host: Host;
  model: string | undefined;
  prompt: string;
  /** A directory that is deleted after the call. */
  scratch: string;
}

/** How to run a program for one reply. */
export interface TextCall {
  args: string[];
  env?: Env;
  input: string;
  /** Reads a line of standard output, for a program that prints JSON events and not the bare reply. */
  read?: Headless['read'];
  /** Where the reply is, if not on standard output. */
  replyFile?: string;
}

export function subscribe(events: string[], options: Subscription['options'], matcher?: string): Subscription[] {
  return events.map((event) => ({ event, matcher, options }));
}

export function modelFlag(model: string | undefined): string[] {
  return model ? ['--model', model] : [];
}
