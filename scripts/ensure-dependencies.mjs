// Lets `npm test`, `npm run demo` and the like work in a fresh clone.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

if (process.platform === 'win32') {
  console.error(
    'git-worktree-llm does not run on Windows. Install it inside WSL instead. To get WSL, run wsl --install',
  );
  process.exit(1);
}

if (!existsSync(new URL('../node_modules/esbuild', import.meta.url))) {
  // Under `npm install -g <git URL>` this npm would inherit --global, and leave out the dev dependencies.
  const local = ['--global=false', '--location=project', '--prefix', '.', '--include=dev'];
  execFileSync('npm', ['ci', '--ignore-scripts', ...local], { cwd: root, stdio: ['ignore', 2, 2] });
}
