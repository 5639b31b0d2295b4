/** How workflows talk to the user. All of it goes to standard error; mark a message's subject with `strong`. */
export interface Reporter {
  /** Something that is starting, or worth knowing. */
  info(message: string): void;
  /** Something that was achieved. */
  done(message: string): void;
  warn(message: string, hint?: string): void;
  hint(message: string): void;
  /** A block of someone else's text, such as a commit message or a command. */
  quote(text: string): void;
  /** Shows a spinner if `work` takes over half a second, or a bar once `work` reports its progress. */
  during<T>(message: string, work: (progress: (done: number, total: number) => void) => Promise<T>): Promise<T>;
  /** False at once when there is no terminal. */
  confirm(question: string): Promise<boolean>;
}

/** For background work, whose user has gone. */
export const silentReporter: Reporter = {
  info: () => {},
  done: () => {},
  warn: () => {},
  hint: () => {},
  quote: () => {},
  during: (_message, work) => work(() => {}),
  confirm: async () => false,
};
