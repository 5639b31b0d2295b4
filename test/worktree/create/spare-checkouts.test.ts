import { chmodSync, readdirSync, symlinkSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { branches, expectFailure, setGitHook, snapshot } from '../support.ts';

const sparesOf = (repo) =>
  repo.has('.git/worktree-llm/spares') ? readdirSync(repo.at('.git/worktree-llm/spares').path) : [];

async function stock(repo) {
  await repo.git('config', 'worktree-llm.spare', '1');
  await repo.worktree('first');
  await expect.poll(() => sparesOf(repo).join()).toMatch(/^ready-/);
}

/** Makes one worktree with us and one with plain git, and says whether ours came from a spare. */
async function compare(repo, name) {
  const { stdout, stderr } = await repo.attempt('worktree-create', name, '-v');
  await repo.git('worktree', 'add', '-q', `../plain-${name}`);
  const [ours, theirs] = [repo.at(stdout.trim()), repo.at(`../plain-${name}`)];
  const { files, index } = await snapshot(theirs);
  expect(await snapshot(ours)).toMatchObject({ index });
  expect([(await snapshot(ours)).files, await ours.status()]).toEqual([files, '']);
  return stderr.includes('--no-checkout');
}

test("a worktree from a spare equals git's own, at a later commit and with git's hook", async ({ repo, sandbox }) => {
  await repo.commit('Files', { '.gitattributes': '*.bat eol=crlf\n', 'a.bat': 'a\n', 'gone/file': '1', 'run.sh': '1' });
  await stock(repo);
  expect((await repo.git('worktree', 'list')).split('\n').length).toBe(2);
  await repo.git('rm', '-qr', 'gone');
  chmodSync(repo.at('run.sh').path, 0o755);
  symlinkSync('run.sh', repo.at('link').path);
  const tip = await repo.commit('Later', { 'b.bat': 'b\n', 'README.md': 'changed' });
  setGitHook(
    repo,
    'post-checkout',
    `echo "$* $(git rev-parse --show-prefix)$GIT_DIR$(cat README.md)" >> ${sandbox.root.path}/hooked`,
  );
  expect(await compare(repo, 'second')).toBe(true);
  expect(sandbox.root.read('hooked')).toBe(`${'0'.repeat(40)} ${tip} 1 changed\n`.repeat(2));

  await expect.poll(() => sparesOf(repo).join()).toMatch(/^ready-/);
  setGitHook(repo, 'post-checkout', 'exit 1');
  await expectFailure(repo, 'git_failed', 'worktree-create', 'third');
  expect([await branches(repo), repo.has('.worktrees/third')]).toEqual([
    ['first', 'main', 'plain-second', 'second'],
    false,
  ]);
});

test.for([
  ['attributes', (repo) => repo.commit('Line ends', { '.gitattributes': '* eol=crlf\n' })],
  ['settings', (repo) => repo.git('config', 'core.autocrlf', 'true')],
  ['sparse patterns', (repo) => repo.git('sparse-checkout', 'set', 'inside')],
])('after a change of %s, plain git does the checkout', async ([, change], { repo }) => {
  await repo.commit('Files', { 'inside/a': '1\n', 'outside/b': '1\n' });
  await stock(repo);
  await change(repo);
  expect(await compare(repo, 'second')).toBe(false);
});

test('no spare is kept where a file has a filter, or once the setting is off', async ({ repo }) => {
  await stock(repo);
  await repo.git('-c', 'worktree-llm.spare=0', 'worktree-clean', '--yes');
  expect(sparesOf(repo)).toEqual([]);
  const tip = await repo.commit('Filter', { '.gitattributes': '*.md filter=place\n' });
  await repo.git('worktree--helper', 'spare', tip);
  expect(sparesOf(repo)).toEqual([]);
});
