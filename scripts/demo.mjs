// The whole loop, typed into a real bash, in a scratch repository with its own HOME. No key and no network are needed.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { bundle, root } from './bundle.mjs';

const FILES = {
  '.gitconfig': `[user]
  name = Demo
  email = demo@example.com
[init]
  defaultBranch = main
[core]
  pager = cat
[worktree-llm]
  model = builtin
  agent = demo-agent
`,
  // Stands in for claude or codex.
  'bin/demo-agent': `#!/bin/sh
echo "demo-agent: at work in $PWD"
case $PWD in
  */discounts) printf '\\nexport function applyDiscount(price, percent) {\\n  return price * (1 - percent / 100);\\n}\\n' >>cart.js ;;
  */guide) printf '# Installation\\n\\nRun npm install, then npm start.\\n' >INSTALL.md ;;
esac
case $1 in
  *'must not print'*) grep -v console.log tax.js >tax.new && mv tax.new tax.js ;;
  'Add sales tax') printf 'export function addTax(price) {\\n  console.log(price);\\n  return price * 1.2;\\n}\\n' >tax.js ;;
  'Document the tax') printf '# Tax\\n\\nPrices include a tax of 20%%.\\n' >TAX.md ;;
  'Add free shipping') printf 'export function shipping(total) {\\n  return total > 50 ? 0 : 5;\\n}\\n' >shipping.js ;;
esac
`,
  'bin/demo-check': '#!/bin/sh\n! grep -H console.log *.js || { echo "The shop must not print"; exit 1; }\n',
  'tasks.md': '- [x] Add the cart\n- Add sales tax\n  - Document the tax\n- Add free shipping\n',
  'shop/README.md': '# Shop\n',
  'shop/cart.js': 'export function total(prices) {\n  return prices.reduce((sum, price) => sum + price, 0);\n}\n',
};

const SESSION = `set -e
git init -q && git add -A && git commit -qm 'Add the cart'
eval "$(git worktree-setup shell bash --print)"
say() { printf '\\n# %s\\n' "$1"; }
show() { printf '~%s $ %s\\n' "\${PWD#"$HOME"}" "$*"; "$@"; }

say 'Start an agent in a worktree of its own. When it ends, the shell is there.'
show git worktree-llm discounts
say 'And a second one, on another task.'
show git worktree-llm guide
say 'See what each has done, and whether they will collide.'
show git worktree-list
show git worktree-conflicts
say 'Bring the work home: commit with a written message, rebase, fast-forward, remove the worktree.'
show git worktree-merge
show git worktree-merge discounts
show git log --graph --oneline --no-decorate
say 'Nothing is lost: the last merge can be taken back, worktree and all.'
show git worktree-undo
show git worktree-list
say 'Hand over a whole list. One task fails the check, and goes back to its agent.'
show git config worktree-llm.hook.pre-merge demo-check
show cat ../tasks.md
show git worktree-tasks ../tasks.md --merge
show git log --graph --oneline --no-decorate
`;

// Tests pass --no-build, as other tests are running the bundle meanwhile.
if (!process.argv.includes('--no-build')) await bundle();

const home = realpathSync(mkdtempSync(join(tmpdir(), 'worktree-demo-')));
try {
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), text, { mode: name.startsWith('bin/') ? 0o755 : 0o644 });
  }
  const { TERM, LANG, NO_COLOR, PATH } = process.env;
  const path = [join(home, 'bin'), join(root, 'bin'), dirname(process.execPath), PATH].join(delimiter);
  const env = { TERM, LANG, NO_COLOR, HOME: home, PATH: path, GIT_CONFIG_NOSYSTEM: '1' };
  const { status, error } = spawnSync('bash', ['--norc', '-c', SESSION], {
    cwd: join(home, 'shop'),
    env,
    stdio: 'inherit',
  });
  if (error) throw error;
  process.exitCode = status ?? 1;
} finally {
  rmSync(home, { recursive: true, force: true, maxRetries: 10 });
}
