import { lstatSync, mkdirSync, readlinkSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from '../../support/sandbox.ts';
import { plainWorktree } from '../support.ts';

const present = (directory, names) => names.filter((name) => directory.has(name));
const emptyFiles = (names) => Object.fromEntries(names.map((name) => [name, '']));
const isLink = (directory, name) => lstatSync(directory.at(name).path).isSymbolicLink();
function link(directory, links) {
  for (const [name, target] of Object.entries(links)) {
    mkdirSync(dirname(directory.at(name).path), { recursive: true });
    symlinkSync(target, directory.at(name).path);
  }
}

test('linked settings and secrets are copied by their contents, so a hook cannot reach the originals', async ({
  repo,
  sandbox,
}) => {
  await repo.commit('Ignore', {
    '.gitignore': '.env*\n.claude\n*.key\nconfig/\ndeps/\ndata\n',
    '.worktreeinclude': '*.key\nconfig/\ndeps/\ndata\n',
    '.worktree-links': '.env.shared',
  });
  const vault = sandbox.root.at('vault');
  vault.write({ secret: 'only copy', 'claude/commands/ship.md': 'only copy' });
  vault.write({ python: '' }, 0o755);
  repo.write({ 'deps/tool.js': '' });
  const secret = vault.at('secret').path;
  link(repo, { '.env': secret, '.env.local': '.env', 'a.key': '../vault/secret', 'config/db.yml': secret });
  link(repo, { '.claude': vault.at('claude').path, '.env.shared': secret, '.env.gone': vault.at('gone').path });
  link(repo, { 'deps/tool': 'tool.js', 'deps/python': vault.at('python').path, data: vault.path });
  link(vault, { 'claude/loop': '.', 'claude/all': '../..' });

  const made = await repo.worktree('new');
  const copies = ['.env', '.env.local', 'a.key', 'config/db.yml', '.claude/commands/ship.md'];
  expect(copies.map((name) => made.read(name))).toEqual(copies.map(() => 'only copy'));
  made.write(emptyFiles([...copies, '.env.gone']));
  expect([vault.read('secret'), vault.read('claude/commands/ship.md')]).toEqual(['only copy', 'only copy']);
  expect([vault.has('gone'), made.has('.claude/loop'), made.has('.claude/all')]).toEqual([false, false, false]);
  expect(['deps/tool', 'deps/python', 'data'].map((name) => isLink(made, name))).toEqual([true, true, true]);
  expect(readlinkSync(made.at('.env.shared').path)).toBe(repo.at('.env.shared').path);

  const other = await plainWorktree(repo, 'other');
  await other.git('worktree-copy');
  expect([isLink(other, '.env'), isLink(other, 'config/db.yml')]).toEqual([false, true]);
});

test('a ! in .worktreeinclude holds against the defaults, a later line, a listed parent and a full copy', async ({
  repo,
}) => {
  await repo.commit('Ignore', {
    '.gitignore': '.env*\nkeys/\n.claude/\n',
    '.worktreeinclude': '!.env.production\n.env*\nkeys/\n!keys/live.pem\n!.claude/settings.local.json\n',
  });
  const wanted = ['.env', 'keys/test.pem', '.claude/settings.json'];
  const all = [...wanted, '.env.production', 'web/.env.production', 'keys/live.pem', '.claude/settings.local.json'];
  repo.write(emptyFiles(all));
  const made = await repo.worktree('new');
  expect(present(made, all)).toEqual(wanted);
  await made.git('worktree-copy');
  expect(present(made, all)).toEqual(wanted);

  repo.write({ '.worktreeinclude': Buffer.from('# caf\xe9\n!.env.production', 'latin1') });
  expect(present(await repo.worktree('unreadable'), all)).toEqual([]);
});

test("agents' and editors' folders come whole, without caches, histories and worktrees", async ({ repo }) => {
  await repo.commit('Ignore', { '.gitignore': '.claude/\n.idea\n.codex/\nmine.mdc\n', '.cursor/rules/team.mdc': '' });
  const wanted = [
    ...['.claude/commands/history.md', '.claude/skills/debug/SKILL.md', '.claude/agents/a.md', '.idea/misc.xml'],
    ...['.cursor/rules/mine.mdc', 'web/.claude/settings.json', '.codex/config.toml'],
  ];
  const unwanted = [
    ...['.claude/history.jsonl', '.claude/cache/a', '.claude/file-history/a', '.claude/worktrees/old/a'],
    ...['.claude/debug.log', '.codex/sessions/a', '.codex/state.sqlite', '.claude/elsewhere/README.md'],
  ];
  await repo.git('worktree', 'add', '-q', '.claude/elsewhere');
  repo.write(emptyFiles([...wanted, ...unwanted]));
  const made = await repo.worktree('new');
  expect([present(made, [...wanted, ...unwanted]), await made.status()]).toEqual([wanted, '']);
});
