import { readFileSync } from 'node:fs';
import { chooseRefStore } from '../../../src/git/refs/stores/choose-store.ts';
import { type Directory, expect, test } from '../../support/sandbox.ts';

const ACCESSES = ['change', 'read', 'instant'] as const;
const PREFIXES = ['refs/heads/', 'refs/remotes/', 'refs/tags/'];
const BRANCHES = ['topic/a', 'topic-b', 'naïve', 'config', 'refs/heads/nested', 'a'.repeat(40), 'v1'];
const ABSENT = ['topic', 'nested', 'main.lock', 'main^', '../heads/main', 'main/x', 'x'.repeat(300), 'dangling'];

function storeOf(repo: Directory, access, isSha1 = true) {
  const host = { env: repo.sandbox.env, trace: () => {}, signal: new AbortController().signal };
  return chooseRefStore(host, { commonDir: repo.at('.git').path, isFiles: true, isSha1, ignoresCase: false }, access);
}

async function addAwkwardRefs(repo: Directory) {
  const first = await repo.commit('First');
  for (const branch of BRANCHES) await repo.git('update-ref', `refs/heads/${branch}`, first);
  await repo.git('update-ref', 'refs/heads-old/decoy', first);
  await repo.git('update-ref', 'refs/remotes/origin/main', first);
  await repo.git('tag', '-a', '-m', 'Release', 'v1');
  await repo.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/main');
  await repo.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');
  await repo.git('worktree', 'add', '-q', '../linked', 'topic-b');
  await repo.git('worktree', 'add', '-q', '--detach', '../detached');
}

async function expectAnswersOfGit(repo: Directory, isSha1: boolean) {
  const refs = [...BRANCHES, ...ABSENT, 'main', 'alias'].map((name) => `refs/heads/${name}`);
  for (const ref of [...refs, 'refs/tags/v1', 'refs/remotes/origin/HEAD']) {
    const sha = (await repo.attempt('show-ref', '--verify', '--hash', ref)).stdout.trim() || undefined;
    for (const access of ACCESSES)
      expect(await storeOf(repo, access, isSha1).resolve(ref), `${access} ${ref}`).toBe(sha);
  }
  for (const name of ['linked', 'detached']) {
    const head = await repo.at('..', name).git('rev-parse', 'HEAD');
    const gitDir = repo.at('.git/worktrees', name).path;
    for (const access of ACCESSES) expect(await storeOf(repo, access, isSha1).resolve('HEAD', gitDir)).toBe(head);
  }
  for (const prefix of PREFIXES) {
    const names = (await repo.git('for-each-ref', '--format=%(refname:lstrip=2)', prefix)).split('\n');
    expect(await storeOf(repo, 'read', isSha1).names(prefix)).toEqual(names);
    // Completion reads no config, and so takes every repository for a SHA-1 one.
    expect(await storeOf(repo, 'read').names(prefix)).toEqual(names);
  }
}

test.for(['sha1', 'sha256'])(
  'every store answers as git does, for loose and packed %s refs',
  async (format, { sandbox }) => {
    const repo = await sandbox.emptyRepository('repo', `--object-format=${format}`);
    await addAwkwardRefs(repo);
    repo.write({ '.git/refs/heads/main.lock': '' });
    await expectAnswersOfGit(repo, format === 'sha1');

    await repo.run('rm', ['.git/refs/heads/main.lock']);
    await repo.git('pack-refs', '--all');
    await repo.commit('Leave the packed main behind');
    await expectAnswersOfGit(repo, format === 'sha1');
  },
);

test('commands that only look start no git for refs, and a change asks git', async ({ repo, sandbox }) => {
  await repo.worktree('login');
  const children = async (...args) => (await repo.attempt(...args, '-v')).stderr;
  expect(await children('default-branch')).not.toContain('git ');
  expect(await children('worktree-switch', 'logn')).not.toContain('for-each-ref');
  await repo.git('branch', 'signup');
  expect(await children('worktree-switch', 'signup')).toContain('git config --list');
  expect(sandbox.root.has('repo/.worktrees/signup')).toBe(true);
});

test('a switch to an existing worktree and the prompt line do not run isomorphic-git', async ({ repo, sandbox }) => {
  await repo.worktree('login');
  const runsLibrary = async (...args) => {
    const directory = sandbox.root.at('coverage', args[0]);
    const env = { NODE_V8_COVERAGE: directory.path, XDG_CACHE_HOME: directory.at('../cache', args[0]).path };
    expect((await repo.run('git', args, { env })).status).toBe(0);
    const { result } = JSON.parse((await directory.run('sh', ['-c', 'cat *.json'])).stdout);
    const { url, functions } = result.find(({ url }) => /dist\/(?!launch)[\w-]+\.cjs$/.test(url));
    const bundle = readFileSync(new URL(url), 'latin1');
    const ran = functions
      .map(({ ranges }) => ranges[0])
      .filter(({ count, startOffset }) => count > 0 && startOffset > 1);
    // Only the library names itself in this way.
    return ran.some(({ startOffset, endOffset }) => bundle.slice(startOffset, endOffset).includes('"git.resolveRef"'));
  };
  expect(await runsLibrary('default-branch')).toBe(true);
  expect(await runsLibrary('worktree-switch', 'login')).toBe(false);
  expect(await runsLibrary('worktree-status', '--line')).toBe(false);
});
