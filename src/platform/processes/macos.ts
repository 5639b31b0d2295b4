import { runSystemProgram } from '../run/system-programs.ts';
import type { ProcessFacts, ProcessSource, WorkingDirectory } from './process-source.ts';

const COLUMNS = 'pid=,state=,ppid=,pgid=,time=,lstart=,ucomm=';

/** Asks `ps` and `lsof`. This source also serves any other system that has no /proc. */
export const macosProcesses: ProcessSource = {
  namespace: () => '',
  find: (pid) => processesIn(ask('ps', '-o', COLUMNS, '-p', String(pid)))[0],
  all: () => processesIn(ask('ps', '-A', '-o', COLUMNS)),
  commandLine: (pid) => ask('ps', '-ww', '-o', 'command=', '-p', String(pid)).trim(),
  startedWith: (pid, variable) => ask('ps', 'eww', '-o', 'command=', '-p', String(pid)).split(/\s/).includes(variable),
  workingDirectories() {
    const report = ask('lsof', '-w', '-n', '-P', '+c', '0', '-d', 'cwd', '-F', 'pcn');
    // A working lsof reports at least itself.
    return report ? report.split(/^(?=p)/m).flatMap(workingDirectoryIn) : undefined;
  },
};

function ask(program: string, ...args: string[]): string {
  return runSystemProgram(program, ...args).output;
}

function processesIn(table: string): ProcessFacts[] {
  return table.split('\n').flatMap((line) => {
    const [pid, state, parent, group, time = '', ...rest] = line.trim().split(/\s+/);
    if (!state || /^[ZX]/.test(state)) return [];
    // The start time is five words, such as `Mon Jan  5 09:30:00 2026`.
    const started = rest.slice(0, 5).join('').replaceAll(':', '');
    const name = rest.slice(5).join(' ');
    const cpuSeconds = time.split(/[-:]/).reduce((sum, part) => sum * 60 + Number(part), 0);
    return { pid: Number(pid), parent: Number(parent), session: Number(group), name, started, cpuSeconds };
  });
}

/** One process in lsof's report: a line for each field, which begins with the field's letter. */
function workingDirectoryIn(record: string): WorkingDirectory[] {
  const field = (letter: string): string => unescaped(new RegExp(`^${letter}(.*)`, 'm').exec(record)?.[1] ?? '');
  return field('n') ? [{ pid: Number(field('p')), name: field('c'), cwd: field('n') }] : [];
}

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', '\\': '\\' };

/** In the C locale, lsof writes each byte outside ASCII as `\xNN`. */
function unescaped(text: string): string {
  const bytes = text.replace(/\\(?:x([0-9a-f]{2})|([bfnrt\\]))/g, (_escape, hex?: string, letter = '') =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[letter] ?? ''),
  );
  return Buffer.from(bytes, 'latin1').toString();
}
