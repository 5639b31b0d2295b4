import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const works = (program, ...args) => spawnSync(program, args).status === 0;
const hasStrace = works('strace', '-o', '/dev/null', 'true');
const hasGnuTime = works('time', '-f', '%M', 'true');

/** Our first runs write V8's code cache. With the round that warms everyone up, these cover them. */
const LEARNING_RUNS = 3;
const learnt = new Set();

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Medians in milliseconds by contender, with our processes and memory. Contenders take turns, each round in a new order.
 * `earlier` is the same job for an earlier build, in a scratch HOME of its own.
 */
export async function measure(scratch, job, runs, earlier) {
  const timeBaseline = async () => {
    let total = 0;
    for (const command of job.baseline) total += await time(scratch, job, command);
    return total * (job.baselineScale ?? 1);
  };
  const builds = Object.entries({ ours: { scratch, job }, ...(earlier && { earlier }) }).map(([name, build]) => [
    name,
    () => time(build.scratch, build.job, build.job.ours),
  ]);
  const peers = Object.keys(scratch.peers).filter((peer) => job[peer]);
  const contenders = [
    ['baseline', timeBaseline],
    ...builds,
    ...peers.map((peer) => [peer, () => time(scratch, job, job[peer])]),
  ];
  const times = new Map(contenders.map(([name]) => [name, []]));
  // A job of many commands warms every cache within its first seconds.
  const warmUps = job.mostRuns ? 0 : 1;
  for (let run = 0; run < LEARNING_RUNS * warmUps && !learnt.has(job.name); run++)
    for (const [, timeOnce] of builds) await timeOnce();
  learnt.add(job.name);
  for (let round = 1 - warmUps; round <= Math.min(runs, job.mostRuns ?? runs); round++) {
    const first = round % contenders.length;
    for (const [name, timeOnce] of [...contenders.slice(first), ...contenders.slice(0, first)]) {
      const elapsed = await timeOnce();
      // The first round warms the caches.
      if (round > 0) times.get(name).push(elapsed);
    }
  }
  return {
    medians: Object.fromEntries([...times].map(([name, list]) => [name, median(list)])),
    processes: job.noExtraProcess && (await countProcesses(scratch, job, job.ours)),
    baselineProcesses: job.noExtraProcess && (await countProcesses(scratch, job, job.baseline[0])),
    megabytes: await peakMemory(scratch, job),
  };
}

async function time(scratch, job, command, wrapper = []) {
  const { run, before, after, prints = '', until } = Array.isArray(command) ? { run: command } : command;
  before?.();
  await scratch.settle();
  const [program, ...args] = [...wrapper, ...run];
  let output = '';
  let seenAt;
  const started = performance.now();
  const child = spawn(program, args, { cwd: job.cwd, env: scratch.env, stdio: ['ignore', 'pipe', 'pipe'] });
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
      if (until && output.includes(until)) seenAt ??= performance.now();
    });
  }
  const [status] = await once(child, 'close');
  const elapsed = (seenAt ?? performance.now()) - started;
  if (status !== 0 || !output.includes(until ?? prints))
    throw new Error(`${run.join(' ')} failed (${status}):\n${output}`);
  await scratch.settle();
  after?.();
  return elapsed;
}

/** How many processes ran a program, the first and those in the background included. */
async function countProcesses(scratch, job, command) {
  if (!hasStrace) return undefined;
  const log = join(scratch.path, 'strace.log');
  await time(scratch, job, command, ['strace', '-f', '--seccomp-bpf', '-e', 'trace=execve', '-o', log]);
  return new Set(readFileSync(log, 'utf8').match(/^\d+(?= .*execve.* = 0$)/gm)).size;
}

/** Of the largest process. */
async function peakMemory(scratch, job) {
  if (!hasGnuTime) return undefined;
  const log = join(scratch.path, 'time.log');
  await time(scratch, job, job.ours, ['time', '-f', '%M', '-o', log]);
  return (Number(readFileSync(log, 'utf8')) * 1024) / 1e6;
}
