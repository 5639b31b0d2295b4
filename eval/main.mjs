// Replays a repository's last commits through the message writer, and compares each subject with the real one.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { root } from '../scripts/bundle.mjs';
import { score } from './score.mjs';

const USAGE = `Usage: npm run eval -- <repository> [-n <commits>] [--skip <commits>] [--largest <bytes of diff>]
                       [--model <model>] [--bare | --tool <shell command>] [--show] [--json]`;

function readArguments() {
  const options = {
    commits: { type: 'string', short: 'n', default: '100' },
    skip: { type: 'string', default: '0' },
    largest: { type: 'string', default: '0' },
    model: { type: 'string' },
    bare: { type: 'boolean' },
    tool: { type: 'string' },
    show: { type: 'boolean' },
    json: { type: 'boolean' },
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [count, skip, largest] = [values.commits, values.skip, values.largest].map(Number);
  if (positionals.length !== 1 || !(count > 0 && skip >= 0 && largest >= 0)) throw new Error(USAGE);
  return {
    ...values,
    count,
    skip,
    largest,
    directory: realpathSync(resolve(process.env.INIT_CWD ?? '.', positionals[0])),
  };
}

/** Bundles the product's own source, which this Node cannot run as it is. */
async function withReplayer(work) {
  const require = createRequire(import.meta.url);
  const directory = mkdtempSync(join(tmpdir(), 'git-worktree-llm-eval-'));
  try {
    const outfile = join(directory, 'replay.cjs');
    const alias = Object.fromEntries(['minijinja-js', 'openai'].map((name) => [name, require.resolve(name)]));
    const options = {
      bundle: true,
      platform: 'node',
      mainFields: ['module', 'main'],
      alias,
      external: Object.values(alias),
    };
    await build({ ...options, entryPoints: [join(root, 'eval/replay.mjs')], outfile });
    return await work(require(outfile).replay);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

function print(figures) {
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  const { writer, baseline, styledBaseline } = figures.similarity;
  console.log(`${figures.commits} commits up to ${figures.newest.slice(0, 10)}, written by ${figures.model}; ${figures.unwritten} got no message
Convention (${figures.convention}) followed: ${percent(figures.followed)}; by the real subjects: ${percent(figures.followedByAuthors)}
Same prefix as the real subject: ${percent(figures.samePrefix)}
Edit similarity: ${writer.toFixed(3)}; file names only: ${baseline.toFixed(3)}; file names after the writer's prefix: ${styledBaseline.toFixed(3)}`);
}

try {
  const request = readArguments();
  const rows = await withReplayer((replay) => replay({ ...request, packageRoot: root }));
  if (rows.length === 0) throw new Error('There is no commit to replay');
  if (request.show)
    for (const { sha, real, written } of rows) console.log(`${sha.slice(0, 7)} ${real}\n        ${written}`);
  if (request.json) console.log(JSON.stringify(score(rows), undefined, 2));
  else print(score(rows));
} catch (error) {
  const { message, hint } = error.toJSON?.() ?? error;
  console.error([message, hint].filter(Boolean).join('\n'));
  process.exitCode = 1;
}
