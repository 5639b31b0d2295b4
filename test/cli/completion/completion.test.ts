import { expect, test } from '../../support/sandbox.ts';

/** The candidates' texts, or `files` where the shell is to offer those. */
async function complete(directory, line) {
  const { status, stdout, stderr } = await directory.run('git-worktree--helper', ['complete', line]);
  expect(stderr).toBe('');
  return status === 1 ? 'files' : (stdout.match(/^[^\t\n]+/gm) ?? []);
}

test('commands, subcommands, flags and their values come from the commands themselves', async ({ repo }) => {
  const expected = {
    'git worktree-sw': ['worktree-switch'],
    'git worktree-setup sh': ['shell'],
    'git worktree-setup shell --print ': ['bash', 'zsh', 'fish', 'nu'],
    'git worktree-setup agent c': ['claude', 'codex'],
    'git-worktree-create --ca': ['--carry'],
    'git worktree-llm --agent ge': ['gemini'],
    'git worktree-create --mode=b': ['--mode=bugfix'],
    'git worktree-set mo': ['mode='],
    'git worktree-set mode=r': ['mode=review'],
    'git worktree-run pre-m': ['pre-merge'],
    'git commit-llm --model bu': ['builtin'],
    'git worktree-workspace permissions add py': ['python'],
    'git worktree-llm -p "two words" ma': ['main'],
    'git worktree-create main ': [],
    'git worktree-llm main -- ': 'files',
    'git worktree-clone ': 'files',
    'git add ': 'files',
  };
  for (const [line, candidates] of Object.entries(expected))
    expect(await complete(repo, line), line).toEqual(candidates);
});

test("a remote's branches are offered only when no local one fits", async ({ sandbox, repo }) => {
  await sandbox.remoteFor(repo);
  await repo.git('push', '-q', 'origin', 'main:fix/remote', 'main:theirs');
  await repo.git('branch', 'fix/packed');
  await repo.git('pack-refs', '--all');
  await repo.git('worktree', 'add', '-q', '-b', 'fix/open', '../open');

  expect(await complete(repo, 'git worktree-switch ')).toEqual(['fix/open', 'fix/packed', 'main']);
  expect(await complete(repo, 'git worktree-switch fix/r')).toEqual(['fix/remote']);
  expect(await complete(repo, 'git worktree-create new --base origin/t')).toEqual(['origin/theirs']);
  expect(await complete(repo, 'git worktree-merge t')).toEqual([]);
  expect(await complete(repo, 'git worktree-remove ')).toEqual(['fix/open']);
  expect(await complete(repo, 'git worktree-remove fix/open ')).toEqual([]);
});

test('aliases and git -C are followed, and outside a repository there is no noise', async ({ sandbox, repo }) => {
  await repo.git('config', 'alias.go', '!git worktree-switch');
  await repo.git('config', 'alias.again', 'go');
  await repo.git('config', 'alias.loop', 'loop');
  expect(await complete(repo, 'git again m')).toEqual(['main']);
  expect(await complete(repo, 'git loop m')).toBe('files');
  expect(await complete(sandbox.root, 'git -C repo worktree-switch m')).toEqual(['main']);
  expect(await complete(sandbox.root, 'git worktree-switch m')).toEqual([]);
});

test('completing a branch starts no git', async ({ sandbox, repo }) => {
  sandbox.program('git', 'exit 99');
  expect(await complete(repo, 'git worktree-switch m')).toEqual(['main']);
});
