// npm run test:agents [-- <vitest arguments>]: installs the agents, then runs their tests with no network but loopback.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const PACKAGES = {
  '@anthropic-ai/claude-code': '2.1.357',
  '@openai/codex': '0.177.3',
  '@google/gemini-cli': '0.72.0',
  'opencode-ai': '1.19.5',
};

const project = resolve(import.meta.dirname, '../../..');
const directory = resolve(process.env.REAL_AGENTS_DIR || join(project, '.real-agents'));

function install() {
  const receipt = join(directory, 'installed.json');
  const wanted = JSON.stringify(PACKAGES);
  if (existsSync(receipt) && readFileSync(receipt, 'utf8') === wanted) return;
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, 'package.json'), JSON.stringify({ private: true, dependencies: PACKAGES }));
  // The parent npm's variables describe the project, not this folder.
  const npm = ['install', '--prefix', directory, '--ignore-scripts', '--no-audit', '--no-fund'];
  execFileSync('npm', npm, { cwd: directory, stdio: 'inherit' });
  // Only these two install scripts are needed: each puts its package's native program in place.
  for (const [name, script] of [
    ['@anthropic-ai/claude-code', 'install.cjs'],
    ['opencode-ai', 'postinstall.mjs'],
  ])
    execFileSync(process.execPath, [script], { cwd: join(directory, 'node_modules', name), stdio: 'inherit' });
  writeFileSync(receipt, wanted);
}

install();
const vitest = [join(project, 'node_modules/.bin/vitest'), 'run', '--project', 'agents', ...process.argv.slice(2)];
const { status, error } = spawnSync(
  'unshare',
  ['--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...vitest],
  { cwd: project, stdio: 'inherit', env: { ...process.env, REAL_AGENTS_DIR: directory } },
);
if (error) console.error('These tests need Linux, with unshare (util-linux), ip (iproute2) and tmux.');
process.exit(status ?? 1);
