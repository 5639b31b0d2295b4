// Times the installed executables against git alone and against other tools. docs/performance.md has the method.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { jobsFor } from './jobs.mjs';
import { measure } from './measure.mjs';
import { headOf, rowOf } from './report.mjs';
import { generateRepository, SIZES } from './repository.mjs';
import { PEERS, Scratch } from './scratch.mjs';

const USAGE = `Usage: npm run bench -- [<options>]
  --sizes <names>    Any of ${Object.keys(SIZES).join(',')} (default: all)
  --jobs <pattern>   Only the jobs whose names match
  --runs <n>         Timed runs of each command (default: 15; a third of that for slow jobs)
  --earlier <path>   A checkout of an earlier commit, after npm ci, to compare with
${PEERS.map((peer) => `  --${peer} <path>`).join('\n')}
                     Executables to compare with. The whole run then has no network but loopback`;

const text = { type: 'string' };
const { values: options } = parseArgs({
  options: {
    sizes: { ...text, default: Object.keys(SIZES).join() },
    jobs: { ...text, default: '' },
    runs: { ...text, default: '15' },
    earlier: text,
    ...Object.fromEntries(PEERS.map((peer) => [peer, text])),
    isolated: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
  },
});
const sizes = options.sizes.split(',');
const runs = Number(options.runs);
const peers = PEERS.filter((peer) => options[peer]);

if (options.help || !(runs >= 1) || !sizes.every((size) => size in SIZES)) {
  console.error(USAGE);
  process.exitCode = options.help ? 0 : 2;
} else if (peers.length > 0 && !options.isolated) restartWithLoopbackOnly();
else await benchmark();

/** The peers check for updates. */
function restartWithLoopbackOnly() {
  const inside = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...process.argv, '--isolated'];
  const { status, error } = spawnSync('unshare', ['--map-root-user', '--net', ...inside], { stdio: 'inherit' });
  if (error) console.error('Peers run only in a network namespace, which needs unshare and ip, on Linux');
  process.exitCode = status ?? 1;
}

async function installed(project, peerPaths) {
  const scratch = new Scratch(peerPaths);
  process.on('exit', () => scratch.remove());
  await scratch.install(project);
  return scratch;
}

async function benchmark() {
  process.on('SIGINT', () => process.exit(130));
  const pathOf = (option) => resolve(process.env.INIT_CWD ?? '.', options[option]);
  const project = fileURLToPath(new URL('..', import.meta.url));
  const scratch = await installed(project, Object.fromEntries(peers.map((peer) => [peer, pathOf(peer)])));
  // The earlier build gets repositories of its own, so that neither build meets the other's caches and spare checkouts.
  const earlier = options.earlier && (await installed(pathOf('earlier'), {}));
  const others = [...(earlier ? ['earlier'] : []), ...peers];
  const git = scratch.run('git', ['--version']);
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}, ${git}`);

  console.log(`\n${headOf(others)}`);
  for (const size of sizes) {
    const { label } = SIZES[size];
    const repo = generateRepository(scratch, size);
    const earlierRepo = earlier && generateRepository(earlier, size);
    const earlierJobs = earlier && jobsFor(earlier, earlierRepo);
    for (const [index, job] of jobsFor(scratch, repo).entries()) {
      if (!new RegExp(options.jobs).test(job.name)) continue;
      const sameJob = earlier && { scratch: earlier, job: earlierJobs[index] };
      const figures = await measure(scratch, job, job.slow ? Math.ceil(runs / 3) : runs, sameJob);
      console.log(rowOf(label ? `${job.name} (${label})` : job.name, job, figures, others));
    }
    await scratch.discard(repo);
    await earlier?.discard(earlierRepo);
  }
  console.log(`\nLoad average at the end: ${loadavg()[0].toFixed(1)}`);
}
