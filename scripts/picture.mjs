// Makes docs/list.svg from the real list of a scratch repository. Run it after `npm run build`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const COMMAND = ['worktree-list', '--full'];
const COLUMNS = 120;
const CELL = { width: 8.4, height: 22, margin: 20 };
const PALETTE = { 31: '#ff7b72', 32: '#56d364', 33: '#e3b341', 34: '#79c0ff', 35: '#d2a8ff', 36: '#56d4dd' };

/** Builds a morning's work in `home`, and returns the list in colour. */
function listOfScene(home) {
  const repo = join(home, 'shop');
  const env = { HOME: home, PATH: join(root, 'bin') + delimiter + process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' };
  const run = (cwd, [program, ...args], { input, ...more } = {}) =>
    execFileSync(program, args, { cwd, input, env: { ...env, ...more }, encoding: 'utf8', stdio: 'pipe' }).trimEnd();
  const ago = (minutes) => Date.now() - minutes * 60_000;
  const create = (...args) => run(repo, ['git', 'worktree-create', ...args]);
  const startTask = (branch, task, ...args) => {
    run(repo, ['git', 'worktree-llm', branch, '--agent', 'true', '-p', task, ...args]);
    return join(repo, '.worktrees', branch);
  };
  const write = (cwd, file, lines) => {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(
      join(cwd, file),
      Array.from({ length: lines }, (_, line) => `${line % 9 ? '' : cwd} ${line}\n`).join(''),
    );
  };
  const commit = (cwd, file, lines, minutes) => {
    write(cwd, file, lines);
    run(cwd, ['git', 'add', '.']);
    run(cwd, ['git', 'commit', '-m', `Edit ${file}`], { GIT_COMMITTER_DATE: new Date(ago(minutes)).toISOString() });
  };
  // This process stands in for each agent, and sends what the agent's hook would.
  const agent = (cwd, name, event, minutes) =>
    run(cwd, ['git-worktree--helper', 'agent-event', name], {
      input: JSON.stringify({ hook_event_name: event, session_id: cwd, cwd, sent: ago(minutes) }),
    });

  writeFileSync(join(home, '.gitconfig'), '[user]\nname = Example\nemail = example@example.com\n');
  run(home, ['git', 'init', '-b', 'main', repo]);
  commit(repo, 'src/cart.ts', 80, 3000);
  const docs = create('docs', '--description', 'Document the API');
  commit(docs, 'docs/api.md', 60, 200);
  const search = startTask('search', 'Search by name and tag');
  commit(search, 'src/search.ts', 212, 25);
  write(search, 'src/cart.ts', 91);
  run(repo, ['git', 'merge', 'docs']);
  commit(repo, 'README.md', 10, 130);

  const checkout = create('checkout', '--ticket', 'SHOP-41', '--description', 'One-page checkout');
  commit(checkout, 'src/checkout.ts', 148, 50);
  commit(checkout, 'src/cart.ts', 104, 35);
  const tax = startTask('tax', 'Add tax by region', '--base', 'checkout');
  commit(tax, 'src/tax.ts', 57, 8);
  write(tax, 'src/tax.ts', 88);
  write(tax, 'src/tax.test.ts', 30);
  const login = startTask('fix/login', 'End the redirect loop');
  commit(login, 'src/login.ts', 14, 12);

  // The list takes a worktree's age from the time of its `commondir` file.
  for (const [name, minutes] of Object.entries({ docs: 240, search: 150, checkout: 70, tax: 20, login: 30 }))
    utimesSync(join(repo, '.git/worktrees', name, 'commondir'), new Date(), new Date(ago(minutes)));

  agent(checkout, 'claude', 'PermissionRequest', 2);
  agent(tax, 'codex', 'UserPromptSubmit', 6);
  agent(login, 'claude', 'Stop', 11);
  agent(search, 'gemini', 'BeforeAgent', 18);
  return run(repo, ['git', ...COMMAND], { FORCE_COLOR: '1', COLUMNS: String(COLUMNS) });
}

/** Each word is placed by its column, so the table lines up in whatever font the reader has. */
function drawLine(line, row) {
  const style = {};
  let column = 0;
  let words = '';
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the colours are what is being read
  for (const [text, code] of line.matchAll(/\x1b\[(\d+)m| +|[!-~]+|./gu)) {
    if (code === '1') style['font-weight'] = 'bold';
    else if (code === '2') style['fill-opacity'] = '.6';
    else if (code === '22') Object.assign(style, { 'font-weight': undefined, 'fill-opacity': undefined });
    else if (code) style.fill = PALETTE[code];
    if (code) continue;
    const attributes = Object.entries(style).map(([name, value]) => (value ? ` ${name}="${value}"` : ''));
    const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
    const x = (CELL.margin + column * CELL.width).toFixed(1);
    if (text.trim()) words += `<tspan x="${x}"${attributes.join('')}>${escaped}</tspan>`;
    column += text.length;
  }
  return `<text y="${CELL.margin + (row + 0.7) * CELL.height}">${words}</text>`;
}

function draw(lines) {
  const width = COLUMNS * CELL.width + 2 * CELL.margin;
  const height = lines.length * CELL.height + 2 * CELL.margin;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img">
<title>git ${COMMAND.join(' ')}: six worktrees with their agents, changes and conflicts</title>
<rect width="100%" height="100%" rx="8" fill="#161b22"/>
<g font-family="Menlo, 'DejaVu Sans Mono', Consolas, monospace" font-size="14" fill="#e6edf3">
${lines.map(drawLine).join('\n')}
</g>
</svg>
`;
}

const home = realpathSync(mkdtempSync(join(tmpdir(), 'git-worktree-llm-')));
try {
  const lines = [`\x1b[2m$\x1b[22m git ${COMMAND.join(' ')}`, ...listOfScene(home).split('\n')];
  writeFileSync(process.argv[2] ?? join(root, 'docs/list.svg'), draw(lines));
} finally {
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
