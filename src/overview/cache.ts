import { bestEffort, tolerate } from '../core/failure.ts';
import { shallowStamp } from '../git/history/shallow.ts';
import type { Repository } from '../git/repository.ts';
import { readState, statePath, writeState } from '../state/store.ts';

/**
 * How many answers each cache keeps beyond those in use. The shell prompt's cache is small, as it is read at every
 * prompt.
 */
const UNUSED_ANSWERS_KEPT = { facts: 1000, summaries: 1000, prompt: 100 };

export type CacheName = keyof typeof UNUSED_ANSWERS_KEPT;

interface Stored {
  shallow?: string;
  answers: Record<string, unknown>;
}

/**
 * Stores answers that stay true, as each key names all that its answer depends on. There is no lock: of two commands
 * that save at once the last wins, and the other's answers are worked out again.
 */
export class Cache {
  private readonly path: string;
  private readonly shallow: string | undefined;
  private readonly stored: Record<string, unknown>;
  private readonly used = new Map<string, unknown>();
  private changed = false;

  constructor(
    repo: Repository,
    private readonly name: CacheName,
  ) {
    this.path = statePath(repo, 'cache', `${name}.json`);
    this.shallow = shallowStamp(repo.commonDir);
    const file = unlessDamaged(() => readState<Stored>(this.path));
    this.stored = (file?.shallow === this.shallow && file?.answers) || {};
  }

  get<Answer>(key: string): Answer | undefined {
    const answer = this.used.get(key) ?? this.stored[key];
    if (answer !== undefined) this.used.set(key, answer);
    return answer as Answer | undefined;
  }

  set(key: string, answer: unknown): void {
    if (answer === undefined) return;
    this.used.set(key, answer);
    this.changed = true;
  }

  /**
   * Calls `compute` once, with the questions that have no stored answer. Returns a function that looks up any answer.
   */
  async answer<Question, Answer>(
    topic: string,
    questions: readonly Question[],
    compute: (open: Question[]) => Promise<(Answer | undefined)[]>,
  ): Promise<(question: Question) => Answer | undefined> {
    const keyOf = (question: Question): string => `${topic} ${question}`;
    const unique = new Map(questions.map((question) => [keyOf(question), question]));
    const open = [...unique.values()].filter((question) => this.get(keyOf(question)) === undefined);
    const answers = open.length > 0 ? await compute(open) : [];
    for (const [index, question] of open.entries()) this.set(keyOf(question), answers[index]);
    return (question) => this.get(keyOf(question));
  }

  save(): void {
    if (!this.changed) return;
    this.changed = false;
    const unused = Object.entries(this.stored).filter(([key]) => !this.used.has(key));
    const answers = Object.fromEntries([...unused.slice(-UNUSED_ANSWERS_KEPT[this.name]), ...this.used]);
    bestEffort(() => writeState(this.path, { shallow: this.shallow, answers } satisfies Stored));
  }
}

/** Reads state that the list can do without. Undefined if that state is damaged. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    return void tolerate(error);
  }
}
