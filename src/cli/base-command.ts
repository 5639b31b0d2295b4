import { Command, Option } from 'clipanion';
import { type Context, type Invocation, openContext } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import type { Reporter } from '../core/reporter.ts';
import { printable, shellQuote } from '../core/text.ts';
import type { Access } from '../git/refs/stores/choose-store.ts';
import { write, writeJson } from '../platform/streams.ts';
import { isTerminal } from '../platform/terminal.ts';
import { changeShellDirectory } from './change-directory.ts';

/** A command parses, calls one workflow and prints. What `run` returns is its `--json` document. */
export abstract class BaseCommand<Result> extends Command {
  /** Set by a command that takes words after `--`: what to call them in its help. */
  static passthrough?: string;
  /** Set by a command with an `Option.Rest`: what to call those operands in its help. The last name repeats. */
  static rest?: string[];
  /**
   * Short options that mean something else in other commands. They go on working here, but the help does not show them.
   */
  static oldLetters?: Record<string, string>;
  /** Set by a command that takes any `--<name>=<value>`: the option that collects them, as `<name>=<value>`. */
  static namedValues?: string;
  /** Set by a command that can guess what too many operands were meant for. It gives the error's hint. */
  static explainOperands?: (operands: string[], options: string[]) => string;

  json = Option.Boolean('--json', false, { description: 'Print one JSON document that says what happened' });
  verbose = Option.Boolean('-v,--verbose', false, { description: 'Show each child process, with its time' });
  yes = Option.Boolean('-y,--yes', false, { description: 'Answer any question with yes' });
  knownRepository = Option.String('--repo', {
    description: '<name> Run in a repository where these commands have been used, from any directory',
  });

  declare host: Host;
  declare report: Reporter;
  /** The words after `--`. */
  passthrough: string[] = [];
  protected exitStatus = 0;

  abstract run(): Promise<Result>;

  async execute(): Promise<number> {
    const result = await this.run();
    if (this.json && result !== undefined) writeJson(result);
    return this.exitStatus;
  }

  protected get invocation(): Invocation {
    return { host: this.host, report: this.report, yes: this.yes, hooks: true };
  }

  protected open(access?: Access): Promise<Context> {
    return openContext(this.invocation, this.host.cwd, access);
  }

  /** The one of these flags that was given, if any. Two are a usage error. */
  protected oneOf<Flag extends keyof this & string>(...flags: Flag[]): Flag | undefined {
    const [first, second] = flags.filter((flag) => this[flag]);
    if (second) throw new Failure('usage', `--${first} and --${second} cannot be combined`, { hint: 'Leave one out' });
    return first;
  }

  /** Prints a line of data, unless the JSON document takes its place. */
  protected print(text: string): void {
    if (!this.json) write(1, `${text}\n`);
  }

  /** Has the user's shell change to `path` when the command ends. False if the shell integration is not loaded. */
  protected moveShell(path: string): boolean {
    return changeShellDirectory(path);
  }

  /** Moves the user: through the shell integration, by printing the path, or both. */
  protected moveTo(path: string): void {
    const moved = this.moveShell(path);
    if (!moved || !isTerminal(1)) this.print(isTerminal(1) ? printable(path) : path);
    if (!moved && isTerminal(1)) this.explainMove(path);
  }

  /** Moves the user to `path` after a command that may have removed or moved their current directory. */
  protected carryOnIn(path: string): void {
    if (path !== this.host.cwd) this.moveTo(path);
  }

  protected explainMove(path: string): void {
    this.report.hint(`To go there, run cd ${shellQuote(path)}`);
    this.report.hint('To be taken there next time, run git worktree-setup shell');
  }
}

/** A command that runs the user's and the project's hooks. */
export abstract class HookedCommand<Result> extends BaseCommand<Result> {
  override yes = Option.Boolean('-y,--yes', false, { description: "Approve the project's commands for this run" });
  noHooks = Option.Boolean('--no-hooks', false, { description: "Run neither your hooks nor the project's" });

  protected override get invocation(): Invocation {
    return { ...super.invocation, hooks: !this.noHooks };
  }
}

export type CommandClass = (new () => BaseCommand<unknown>) &
  Pick<
    typeof BaseCommand,
    'paths' | 'usage' | 'passthrough' | 'rest' | 'oldLetters' | 'namedValues' | 'explainOperands'
  >;
