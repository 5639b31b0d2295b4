import { fork } from 'node:child_process';
import { once } from 'node:events';
import { type Directory, expect, type Sandbox } from '../support/sandbox.ts';

export const SETTINGS = {
  claude: '.claude/settings.json',
  codex: '.codex/hooks.json',
  gemini: '.gemini/settings.json',
};

/** Runs each command that it is sent, as an agent runs a hook. */
const HOOK_RUNNER = `
process.on('message', ({ command, input }) => {
  const { status, stdout, stderr } = require('node:child_process').spawnSync('sh', ['-c', command], { input, encoding: 'utf8' });
  process.send({ status, stdout, stderr });
});`;

/** Starts a script from the sandbox's root, to which the test can send messages. */
export function forkIn({ sandbox, path }: Directory, script: string, ...args: string[]) {
  const child = fork(sandbox.root.at(script).path, args, { cwd: path, env: sandbox.env, execArgv: [], detached: true });
  sandbox.children.add(child);
  return child;
}

/** A process that behaves like an agent toward the hooks in its user settings. */
export class StandIn {
  private readonly child;

  constructor(
    private readonly name: keyof typeof SETTINGS,
    private readonly directory: Directory,
    private readonly conversation = 'first',
  ) {
    const { root } = directory.sandbox;
    if (!root.has('agent.cjs')) root.write({ 'agent.cjs': HOOK_RUNNER });
    this.child = forkIn(directory, 'agent.cjs');
  }

  /** The result of the event's hook, if it has one that matches. */
  async runHook(event: string, fields: Record<string, unknown> = {}) {
    const { hooks } = JSON.parse(this.directory.sandbox.home.read(SETTINGS[this.name]));
    const subject = String(fields.tool_name ?? fields.notification_type);
    const group = hooks[event]?.find(({ matcher }) => !matcher || new RegExp(`^(${matcher})$`).test(subject));
    if (!group) return undefined;
    const input = { hook_event_name: event, session_id: this.conversation, cwd: this.directory.path, ...fields };
    this.child.send({ command: group.hooks[0].command, input: JSON.stringify(input) });
    return (await once(this.child, 'message'))[0];
  }

  /** Fires an event, whose hook must be silent and succeed. */
  async fire(event: string, fields: Record<string, unknown> = {}) {
    expect((await this.runHook(event, fields)) ?? { status: 0, stdout: '', stderr: '' }).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
  }

  async kill() {
    this.child.kill('SIGKILL');
    await once(this.child, 'exit');
  }
}

export async function agentIn(directory: Directory) {
  return (await directory.json('worktree-status', '--get', 'agent')).value;
}

export async function stateIn(directory: Directory) {
  return (await agentIn(directory))?.state;
}

export async function plainWorktree(repo: Directory, branch: string) {
  await repo.git('worktree', 'add', '-q', '-b', branch, `../${branch}`);
  return repo.at('..', branch);
}

const BRIEFING_OPTION = /(--append-system-prompt\0|-c\0developer_instructions=|--include-directories=)[^\0]*\0/;

/**
 * Puts a program on PATH that notes its arguments and then runs `script`. Returns a reader of each call's arguments,
 * without the briefing. A request for help is not noted.
 */
export function recordingProgram(sandbox: Sandbox, name: string, script = '') {
  const log = sandbox.root.at(`${name}.calls`);
  sandbox.program(name, `test "$1" != --help || exit 0\nprintf '%s\\0' "$@" END >> '${log.path}'\n${script}`);
  return () =>
    (log.has() ? log.read('.') : '')
      .split('END\0')
      .slice(0, -1)
      .map((call) => call.replace(BRIEFING_OPTION, '').split('\0').slice(0, -1));
}
