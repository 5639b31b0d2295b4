// A person at a terminal in which a real agent runs.
import type { Directory } from '../../support/sandbox.ts';
import type { Terminal, TmuxServer } from '../../support/terminal.ts';
import { expect } from './harness.ts';

/** The agents' screens take a while to accept keys, and drop those that come sooner. */
const KEY_INTERVAL_MS = 700;

const APPROVAL = /Do you want to proceed|Would you like to run|Allow once/;

export class User {
  private commands = 0;

  private constructor(
    readonly terminal: Terminal,
    private readonly agent: string,
  ) {}

  static async at(tmux: TmuxServer, directory: Directory, agent: string) {
    return new User(await tmux.open(directory, { columns: 160, rows: 50 }), agent);
  }

  /** Types a command line into the shell. */
  run(line: string) {
    // Keys that were meant for an agent that was just exiting end up here.
    this.terminal.press('C-u');
    this.terminal.enter(`printf '\\033c'; ${line}; echo "Command ${++this.commands} exited with $?"`);
  }

  /** Presses Enter, which takes a dialog's first choice, until `isDone` holds. */
  confirmUntil(isDone: () => unknown) {
    return this.repeatUntil(isDone, () => this.terminal.press('Enter'));
  }

  /** Allows each command that the agent asks about. A key that is pressed sooner makes Codex hold its dialog back. */
  approveUntil(isDone: () => unknown) {
    return this.repeatUntil(isDone, () => APPROVAL.test(this.terminal.screen()) && this.terminal.press('Enter'));
  }

  /** Moves down to a dialog's choice and takes it. `isTaken` is for a dialog that may stay on the screen. */
  async choose(choice: string, isTaken?: () => unknown) {
    await this.terminal.waitFor(choice);
    const isSelected = () => new RegExp(`[›❯●] (\\d\\. )?${choice}`).test(this.terminal.screen());
    await this.repeatUntil(isSelected, () => this.terminal.press('Down'));
    await this.confirmUntil(isTaken ?? (() => !isSelected()));
  }

  /** Gives the agent a message. `isSent` tells when it has gone. */
  async say(text: string, isSent: () => unknown) {
    await this.repeatUntil(isSent, () => {
      if (this.terminal.screen().includes(text)) return this.terminal.press('Enter');
      this.terminal.press('C-u');
      this.terminal.type(text);
    });
  }

  /** Quits the agent, and returns the screen once the command line has ended with status 0. */
  async quit() {
    const ending = new RegExp(`Command ${this.commands} exited with (\\d+)`);
    await this.say(this.agent === 'codex' || this.agent === 'gemini' ? '/quit' : '/exit', () =>
      ending.test(this.terminal.screen()),
    );
    const screen = this.terminal.screen('-J');
    expect(ending.exec(screen)?.[1], screen).toBe('0');
    return screen;
  }

  private async repeatUntil(isDone: () => unknown, act: () => void) {
    let lastAct = Date.now() - KEY_INTERVAL_MS / 2;
    const step = async () => {
      if (await isDone()) return 'done';
      if (Date.now() - lastAct > KEY_INTERVAL_MS) {
        act();
        lastAct = Date.now();
      }
      return this.terminal.screen();
    };
    await expect.poll(step).toBe('done');
  }
}
