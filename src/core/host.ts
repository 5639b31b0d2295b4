export type Env = Record<string, string | undefined>;

/** The process's surroundings. Code below the command line reads these and never `process` itself. */
export interface Host {
  /** Where the user typed the command, as a real path. */
  readonly cwd: string;
  /** The environment for children: without git's repository variables and the shell integration's file. */
  readonly env: Env;
  /** The repository variables that git set for this process, such as a hook's `GIT_INDEX_FILE`. */
  readonly gitEnv: Env;
  /** Where this package is installed. */
  readonly packageRoot: string;
  /** Whether a person is there to answer: standard input and standard error are terminals. */
  readonly interactive: boolean;
  /** The file descriptor that hooks print to, in place of standard error. */
  readonly output?: number;
  /** Aborts on Ctrl-C, with an `interrupted` failure as its reason. */
  readonly signal: AbortSignal;
  /** Leaves Ctrl-C to a child that has the terminal, for as long as `work` lasts. */
  ignoringSignals<T>(work: () => Promise<T>): Promise<T>;
  /** Shows a line under `-v`. */
  trace(line: string): void;
}
