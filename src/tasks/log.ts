// A run's log as text. It holds an agent's JSON events between the plain output of everything else.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Headless, HeadlessEvent } from '../agents/programs/program.ts';
import { printable } from '../core/text.ts';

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

export function describeEvent({ said = '', tool, refused = [], error }: HeadlessEvent): string {
  const notes = [
    ...(tool ? [`${tool.name} ${tool.subject ?? ''}`.trimEnd()] : []),
    ...refused.map((name) => `${name} was refused`),
    ...(error ? [`error: ${error}`] : []),
  ];
  return said + notes.map((note) => `[${note}]\n`).join('');
}

/** The last `bytes` of the log, but nothing before `start`, as plain text in which an agent's events are spelled out. */
export function readTail(path: string, bytes: number, start = 0, headless?: Headless): string {
  const text = withFile(path, (file, size) => {
    const from = Math.min(size, Math.max(start, size - bytes));
    const buffer = Buffer.allocUnsafe(size - from);
    const tail = buffer.toString('utf8', 0, readSync(file, buffer, 0, buffer.length, from));
    return from > start ? tail.replace(/^.*\n(?=.)/, '') : tail;
  });
  let plain = '';
  let isOpen = false;
  for (const line of text.trimEnd().split('\n')) {
    const event = eventIn(line, headless);
    const piece = event ? describeEvent(event) : `${line}\n`;
    if (!piece) continue;
    // Only more of the reply may go on with a line that a piece of the reply has left open.
    plain += isOpen && !event?.said ? `\n${piece}` : piece;
    isOpen = !piece.endsWith('\n');
  }
  return printable(plain).trimEnd();
}

function withFile<T>(path: string, work: (file: number, size: number) => T): T {
  const file = openSync(path, 'r');
  try {
    return work(file, fstatSync(file).size);
  } finally {
    closeSync(file);
  }
}
