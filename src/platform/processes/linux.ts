import { readFileSync, readlinkSync } from 'node:fs';
import { bestEffort } from '../../core/failure.ts';
import { listDirectory } from '../../core/files.ts';
import type { ProcessFacts, ProcessSource } from './process-source.ts';

/** Reads /proc. */
export const linuxProcesses: ProcessSource = {
  namespace: () => bestEffort(() => readlinkSync('/proc/self/ns/pid'))?.replace(/\D/g, '') ?? '',
  find,
  all: () => ids().flatMap((pid) => find(pid) ?? []),
  commandLine: (pid) => read(pid, 'cmdline').replaceAll('\0', ' ').trimEnd(),
  startedWith: (pid, variable) => read(pid, 'environ').split('\0').includes(variable),
  workingDirectories: () =>
    ids().flatMap((pid) => {
      const cwd = bestEffort(() => readlinkSync(`/proc/${pid}/cwd`));
      return cwd ? { pid, name: find(pid)?.name ?? 'a process', cwd } : [];
    }),
};

function ids(): number[] {
  return listDirectory('/proc')
    .map(Number)
    .filter((pid) => pid > 0);
}

function read(pid: number, file: string): string {
  return bestEffort(() => readFileSync(`/proc/${pid}/${file}`, 'utf8')) ?? '';
}

function find(pid: number): ProcessFacts | undefined {
  // The name may itself hold spaces and parentheses.
  const [, name = '', fields = ''] = /\((.*)\) (.*)/s.exec(read(pid, 'stat')) ?? [];
  // The fields are those of proc_pid_stat(5), from the third on.
  const [state, parent, _group, session, ...rest] = fields.split(' ');
  if (!state || state === 'Z' || state === 'X') return undefined;
  // utime, stime, cutime and cstime are in hundredths of a second on every Linux.
  const cpuSeconds = rest.slice(7, 11).reduce((sum, ticks) => sum + Number(ticks), 0) / 100;
  return { pid, parent: Number(parent), session: Number(session), name, started: rest[15] ?? '', cpuSeconds };
}
