/** How workflows talk to the user. Every message goes to standard error. Mark a message's subject with `strong`. */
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
  /** Asks a yes-or-no question. False at once when there is no terminal. */
  confirm(question: string): Promise<boolean>;
}

type Reword = (text: string) => string;

/** A reporter that passes each message and each hint through a function. Quoted text stays as it is. */
export function rewording(report: Reporter, { message = String, hint }: { message?: Reword; hint: Reword }): Reporter {
  return {
    info: (text) => report.info(message(text)),
    done: (text) => report.done(message(text)),
    warn: (text, next) => report.warn(message(text), next && hint(next)),
    hint: (text) => report.hint(message(hint(text))),
    quote: (text) => report.quote(text),
    during: (text, work) => report.during(message(text), work),
    confirm: (question) => report.confirm(message(question)),
  };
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
