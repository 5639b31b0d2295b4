import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { test as base, type Directory, expect, type Sandbox, whereIs } from './sandbox.ts';

export { expect };

interface TerminalOptions {
  columns?: number;
  rows?: number;
  /** What runs in it: by default a bare bash, whose prompt is `$`. */
  command?: string[];
  env?: Record<string, string>;
}

/** A real terminal: one session of a tmux server that lives in the sandbox. */
export class Terminal {
  constructor(
    private readonly server: TmuxServer,
    readonly session: string,
  ) {}

  /** Types text, with no Enter after it. */
  type(text: string) {
    // tmux takes a semicolon that ends an argument for the end of its command.
    this.command('send-keys', '-l', '--', text.replace(/;$/, '\\;'));
  }

  /** Presses keys by tmux's names, such as `Enter`, `Down`, `Tab`, `Escape` and `C-c`. */
  press(...keys: string[]) {
    this.command('send-keys', ...keys);
  }

  /** Types a line and presses Enter. */
  enter(line: string) {
    this.type(line);
    this.press('Enter');
  }

  paste(text: string) {
    this.server.tmux('set-buffer', '--', text);
    this.command('paste-buffer', '-p');
  }

  /** What is visible now; with `-e`, its colours too. */
  screen(...flags: string[]) {
    return this.command('capture-pane', '-p', ...flags);
  }

  /** Waits until the screen shows the text, and returns that screen. */
  async waitFor(expected: string | RegExp) {
    let seen = '';
    const look = () => {
      seen = this.screen();
      return seen;
    };
    await expect.poll(look).toMatch(expected);
    return seen;
  }

  async waitUntilGone(text: string | RegExp) {
    await expect.poll(() => this.screen()).not.toMatch(text);
  }

  resize(columns: number, rows: number) {
    this.command('resize-window', '-x', String(columns), '-y', String(rows));
  }

  /** Expands a tmux format, such as `#{alternate_on}`. */
  ask(format: string) {
    return this.command('display-message', '-p', format);
  }

  private command(name: string, ...args: string[]) {
    return this.server.tmux(name, '-t', `${this.session}:`, ...args);
  }
}

/** The sandbox's own tmux, which is also the one that `tmux` on the sandbox's PATH reaches. */
export class TmuxServer {
  private sessions = 0;

  constructor(private readonly sandbox: Sandbox) {
    sandbox.use('tmux');
    sandbox.env.TMUX_TMPDIR = sandbox.root.at('tmux').path;
    mkdirSync(sandbox.env.TMUX_TMPDIR);
  }

  /** `tmux …`, which must succeed. */
  tmux(...args: string[]) {
    const env = { ...this.sandbox.env, SHELL: whereIs('bash') };
    const options = { env, cwd: this.sandbox.root.path, encoding: 'utf8', stdio: 'pipe' } as const;
    return execFileSync(whereIs('tmux'), ['-u', '-f', '/dev/null', ...args], options).trimEnd();
  }

  async open(directory: Directory, { columns = 80, rows = 24, command, env }: TerminalOptions = {}) {
    const terminal = new Terminal(this, `terminal-${++this.sessions}`);
    const variables = Object.entries({ ...this.sandbox.env, PS1: '$ ', ...env }).map((pair) => pair.join('='));
    const place = ['-s', terminal.session, '-c', directory.path, '-x', String(columns), '-y', String(rows)];
    this.tmux('new-session', '-d', ...place, 'env', ...variables, ...(command ?? ['bash', '--noprofile', '--norc']));
    if (!command) await terminal.waitFor('$');
    return terminal;
  }

  stop() {
    try {
      this.tmux('kill-server');
    } catch {
      // It was never started, or ended with its last session.
    }
  }
}

/** The sandbox's `test`, with a `tmux` whose `open(directory)` gives a terminal. For *.system.test.ts only. */
export const test = base.extend<{ tmux: TmuxServer }>({
  tmux: async ({ sandbox }, use) => {
    const server = new TmuxServer(sandbox);
    await use(server);
    server.stop();
  },
});
