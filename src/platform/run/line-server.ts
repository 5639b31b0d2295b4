import type { Socket } from 'node:net';
import { Failure } from '../../core/failure.ts';
import type { Env, Host } from '../../core/host.ts';
import { strong } from '../../core/text.ts';
import { spawn } from './spawn.ts';

/** A child that has been asked nothing for this long is ended. */
const IDLE_MS = 2000;

interface Question {
  resolve(answer: string): void;
  reject(error: unknown): void;
}

/** A program that answers each line of its input with one line. It is started on demand, and never delays an exit. */
export class LineServer {
  private send: ((line: string, question: Question) => void) | undefined;

  constructor(
    private readonly host: Host,
    private readonly file: string,
    private readonly args: readonly string[],
    private readonly options: { cwd: string; env: Env },
  ) {}

  /** `line` must hold no line break. */
  ask(line: string): Promise<string> {
    return new Promise((resolve, reject) => {
      this.start();
      this.send?.(line, { resolve, reject });
    });
  }

  /** Does nothing if the program is running. */
  start(): void {
    this.send ??= this.spawn();
  }

  private spawn(): (line: string, question: Question) => void {
    // Detached, so that the child survives a Ctrl-C: the work that is interrupted still has questions.
    const { child, status } = spawn(this.host, this.file, this.args, {
      ...this.options,
      stdio: 'pipe',
      detached: true,
    });
    const pipes = [child.stdin, child.stdout, child.stderr] as Socket[];
    const waiting: Question[] = [];
    let unfinished = '';
    let stderr = '';

    const delayExitWhileWaiting = (): void => {
      for (const handle of [child, ...pipes]) {
        if (waiting.length > 0) handle.ref();
        else handle.unref();
      }
    };
    const stop = (): void => {
      if (this.send === send) this.send = undefined;
      child.stdin?.end();
    };
    const idle = setTimeout(() => {
      if (waiting.length === 0) stop();
    }, IDLE_MS).unref();
    const send = (line: string, question: Question): void => {
      waiting.push(question);
      if (waiting.length === 1) delayExitWhileWaiting();
      // Questions that are asked together go in one write, which wakes the child once.
      child.stdin?.cork();
      child.stdin?.write(`${line}\n`);
      process.nextTick(() => child.stdin?.uncork());
    };

    child.stderr?.on('data', (chunk) => {
      stderr += chunk;
    });
    child.stdout?.on('data', (chunk) => {
      const lines = (unfinished + chunk).split('\n');
      unfinished = lines.pop() ?? '';
      for (const line of lines) waiting.shift()?.resolve(line);
      delayExitWhileWaiting();
      idle.refresh();
    });
    const hint = 'Fix what it reports, then run the same command again';
    void status
      .then(() => new Failure('git_failed', `${strong(this.file)} stopped answering:\n${stderr.trim()}`, { hint }))
      .catch((error: unknown) => error)
      .then((error) => {
        stop();
        for (const question of waiting.splice(0)) question.reject(error);
      });
    delayExitWhileWaiting();
    return send;
  }
}
