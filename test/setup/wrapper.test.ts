import { readdirSync } from 'node:fs';
import { expect, test, whereIs } from '../support/sandbox.ts';

/** Runs a script in a bash that has read its start-up file. */
async function bash(repo, script, before = '') {
  repo.sandbox.home.write({ '.bashrc': `${before}\n` });
  await repo.git('worktree-setup', 'shell', 'bash');
  return repo.run('bash', ['--norc', '-euc', `shopt -s expand_aliases\n. ~/.bashrc\n${script}`]);
}

test('arguments, streams and the exit status of other commands pass through', async ({ repo }) => {
  await repo.git('config', 'alias.echo', '!printf "[%s]"');
  const script = `git echo -D '' 'a b' '*'; echo hello | git hash-object --stdin | cut -c1-7; git nonsense 2>/dev/null || echo $?`;
  expect((await bash(repo, script)).stdout).toBe('[-D][][a b][*]ce01362\n1\n');
});

test("the user's cd and rm are not used, and their own git function still is", async ({ repo }) => {
  const before = `alias cd=false rm=false\nfunction cd { false; }\ngit() { echo "mine $1"; command git "$@"; }`;
  const { stdout } = await bash(repo, '. ~/.bashrc; git worktree-create topic; git status -s; pwd', before);
  const path = repo.at('.worktrees/topic').path;
  expect(stdout).toBe(`mine worktree-create\n${path}\nmine status\n${path}\n`);
  expect(readdirSync(repo.sandbox.home.at('.local/state/git-worktree-llm/shell').path)).toEqual([]);
});

test('a shell that came through a symbolic link stays below it', async ({ repo, sandbox }) => {
  const script = 'ln -s repo ../link; cd ../link; git worktree-create topic >&2; pwd; git worktree-merge >&2; pwd';
  const link = sandbox.root.at('link').path;
  expect((await bash(repo, script)).stdout).toBe(`${link}/.worktrees/topic\n${link}\n`);
});

test('a path stays text, whatever it holds', async ({ sandbox }) => {
  const repo = await sandbox.repository('it\'s $(touch owned) "é"\n;');
  const { stdout } = await bash(repo, 'git worktree-create topic >/dev/null; pwd');
  expect(stdout).toBe(`${repo.at('.worktrees/topic').path}\n`);
  expect(repo.has('owned')).toBe(false);
});

test("a failure, a substitution, git's hooks and an agent's own commands do not move the shell", async ({ repo }) => {
  repo.write({ '.git/hooks/post-commit': '#!/bin/sh\ngit worktree-create by-hook\n' }, 0o755);
  const { stdout, status } = await bash(
    repo,
    `git worktree-switch unknown || pwd
     path=$(git worktree-create substituted); pwd
     git commit -qm Empty --allow-empty; pwd
     git worktree-llm topic --agent 'git worktree-create by-agent' >/dev/null; pwd`,
  );
  expect([status, ...stdout.trim().split('\n')]).toEqual([
    0,
    repo.path,
    repo.path,
    repo.path,
    repo.at('.worktrees/topic').path,
  ]);
  expect([repo.has('.worktrees/by-hook'), repo.has('.worktrees/by-agent')]).toEqual([true, true]);
});

test('a shell that was handed the git function alone still runs git', async ({ repo }) => {
  expect((await bash(repo, `export -f git; bash -uc 'git branch --show-current'`)).stdout).toBe('main\n');
});

test('starting the shell and running other git commands takes no program but git', async ({ sandbox, repo }) => {
  await bash(repo, 'git config alias.st status');
  sandbox.root.write({ 'only/git': `#!/bin/sh\necho "$PPID $*"\n` }, 0o755);
  const script = 'echo $$; . ~/.bashrc; git status; git st; :';
  const { stdout, stderr } = await repo.run(whereIs('bash'), ['--norc', '-c', script], {
    env: { PATH: sandbox.root.at('only').path },
  });
  expect(stdout).toMatch(/^(\d+)\n\1 status\n\1 st\n$/);
  expect(stderr).toBe('');
});

test("an alias in a linked worktree's subdirectory acts on the worktree that it names", async ({ repo }) => {
  await repo.git('config', 'alias.wm', '!git worktree-merge');
  const [here, other] = [await repo.worktree('here'), await repo.worktree('other')];
  here.write({ 'sub/mine.txt': 'mine\n' });
  other.write({ 'theirs.txt': 'theirs\n' });
  expect((await bash(here.at('sub'), 'git wm other >/dev/null; pwd')).stdout).toBe(`${here.at('sub').path}\n`);
  expect([repo.has('theirs.txt'), repo.has('sub'), await here.status()]).toEqual([true, false, '?? sub/']);
});

test("the user's git alias is still called", async ({ repo }) => {
  repo.sandbox.program('hub', 'echo "hub $*"');
  const { stdout } = await bash(repo, 'git status', `alias git="hub 'it'\\''s'"`);
  expect(stdout).toBe("hub it's status\n");
});

test('--help shows the help where there is no man page, and the page where there is one', async ({ repo }) => {
  expect((await bash(repo, 'git worktree-merge --help')).stdout).toContain('Usage: git worktree-merge');
  repo.sandbox.program('man', 'echo "page of $*"');
  expect((await bash(repo, 'git worktree-merge --help')).stdout).toBe('page of git-worktree-merge\n');
});
