import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, projectRoot, test } from '../support/sandbox.ts';

const PAGE = join(projectRoot, 'docs/walkthrough.md');
const BLOCK = /(?<=```console\n).*?(?=```)/gs;

const AGENT = `case "$*" in
  *conflict*) echo 'export const total = (price) => (price - discount) * 1.2;' > cart.js ;;
  *'Add discounts'*) echo 'export const total = (price) => price - discount;' > cart.js ;;
  *'Add tax'*) echo 'export const total = (price) => price * 1.2;' > cart.js ;;
  *'installation guide'*) echo '# Installation' > INSTALL.md ;;
  *'Add free shipping'*) echo 'export const shipping = 0;' > shipping.js ;;
  *'Document shipping'*) echo '# Shipping' > SHIPPING.md ;;
esac`;

/** The ids of commits and operations differ from run to run, and so do times. */
const steady = (text) =>
  text
    .replace(/\b[0-9a-f]{7,8}\b/g, '<id>')
    .replace(/\b(now|\d+(\.\d)?[sm]|\d+(\.\d)? [kM]?B)\b/g, '<amount>')
    .replace(/ +/g, ' ');

// To write the present output into the page: UPDATE=1 npx vitest run walkthrough
test('the walk through a day shows what the commands print', async ({ sandbox }) => {
  const { home, env } = sandbox;
  const shop = await sandbox.emptyRepository('home/shop');
  await shop.commit('Add the cart', {
    'cart.js': 'export const total = (price) => price;\n',
    'package.json': '{"type":"module"}',
  });
  home.write({ 'tasks.md': '- Add free shipping\n  - Document shipping\n' });
  sandbox.program('agent', AGENT);
  await shop.git('config', '--global', 'worktree-llm.agent', 'agent');

  const page = readFileSync(PAGE, 'utf8');
  const blocks = page.match(BLOCK).map((block) => block.match(/(?<=^\$ ).*/gm));
  const typed = (command) => `cat <<'END'\n$ ${command}\nEND\n${command}`;
  const script = blocks.map((commands) => commands.map(typed).join('\n')).join('\necho ===\n');
  const start = 'exec 2>&1; eval "$(git worktree-setup shell bash --print)"';
  const { stdout } = await shop.run('bash', ['-c', `${start}\n${script}`]);
  const outputs = stdout.replaceAll(env.HOME, '~').split('===\n');
  const shown = page.replace(BLOCK, () => outputs.shift());
  if (process.env.UPDATE) writeFileSync(PAGE, shown);
  else expect(steady(shown)).toBe(steady(page));
});
