// A run's log. The log holds an agent's JSON events, mixed with the plain output of hooks and of the run itself.
import { statSync, writeSync } from 'node:fs';
import type { Headless, HeadlessEvent } from '../agents/programs/program.ts';
import { readBytes } from '../core/file-parts.ts';
import type { Reporter } from '../core/reporter.ts';
import { printable, renderStrong } from '../core/text.ts';

/** Undefined for a line that is not one of the agent's events, such as a warning. */
export function eventIn(line: string, headless: Headless | undefined): HeadlessEvent | undefined {
  if (!line.startsWith('{')) return undefined;
  try {
    const value = JSON.parse(line);
    return 'type' in value ? headless?.read(value) : undefined;
  } catch {
    return undefined;
  }
}

/** An event as a reader of the log sees it: the agent's words, and the rest in brackets. */
export function describeEvent({ said = '', tool, refused = [], error }: HeadlessEvent): string {
  const notes = [
    ...(tool ? [`${tool.name} ${tool.subject ?? ''}`.trimEnd()] : []),
    ...refused.map((name) => `${name} was refused`),
    ...(error ? [`error: ${error}`] : []),
  ];
  return said + notes.map((note) => `[${note}]\n`).join('');
}

/** The last `bytes` of the log from `start` on, as plain text in which an agent's events are spelled out. */
export function readTail(path: string, bytes: number, start = 0, headless?: Headless): string {
  const { size } = statSync(path);
  const from = Math.min(size, Math.max(start, size - bytes));
  const tail = readBytes(path, from, size - from).toString();
  const wholeLines = from > start ? tail.replace(/^.*\n(?=.)/, '') : tail;
  let plain = '';
  let isMidLine = false;
  for (const line of wholeLines.trimEnd().split('\n')) {
    const event = eventIn(line, headless);
    const piece = event ? describeEvent(event) : `${line}\n`;
    if (!piece) continue;
    // A reply may arrive in pieces that end in the middle of a line. Anything else starts a new line.
    plain += isMidLine && !event?.said ? `\n${piece}` : piece;
    isMidLine = !piece.endsWith('\n');
  }
  return printable(plain).trimEnd();
}

/** A reporter that also writes each message to a log's file descriptor, and answers no to every question. */
export function alsoToLog(report: Reporter, log: number): Reporter {
  const both =
    (name: 'info' | 'done' | 'warn' | 'hint' | 'quote') =>
    (message: string, hint?: string): void => {
      writeSync(log, `${renderStrong(hint ? `${message}\n${hint}` : message)}\n`);
      report[name](message, hint);
    };
  return {
    info: both('info'),
    done: both('done'),
    warn: both('warn'),
    hint: both('hint'),
    quote: both('quote'),
    during: (message, work) => report.during(message, work),
    confirm: async () => false,
  };
}
