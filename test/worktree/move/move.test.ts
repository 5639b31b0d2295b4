import { cpSync, renameSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { addSubmodule, branches, busyWorktree, expectFailure, snapshot, startAgent } from '../support.ts';

test('a rename takes the directory, the work, the submodules, the purpose and the children along', async ({ repo }) => {
  await addSubmodule(repo);
  const topic = await busyWorktree(repo, 'topic', '--description', 'Why');
  await repo.worktree('child', '--base', 'topic');
  const status = await topic.status();
  const moved = repo.at('.worktrees/team/renamed');
  expect(await topic.git('worktree-move', 'team/renamed')).toBe(moved.path);
  expect([await moved.status(), await branches(repo), topic.has()]).toEqual([
    status,
    ['child', 'main', 'team/renamed'],
    false,
  ]);
  expect(await moved.at('lib').git('rev-parse', '--show-toplevel')).toBe(moved.at('lib').path);
  expect(JSON.parse(moved.read('.ai-context.json'))).toMatchObject({ branch: 'team/renamed', description: 'Why' });
  expect((await repo.json('worktree-switch', 'child')).base).toBe('team/renamed');
  await repo.git('worktree-undo');
  expect([
    (await repo.json('worktree-switch', 'child')).base,
    JSON.parse(topic.read('.ai-context.json')).branch,
  ]).toEqual(['topic', 'topic']);
});

test('it refuses a taken name, the default branch and a worktree with an agent', async ({ repo }) => {
  await repo.worktree('one');
  await startAgent(repo, 'busy');
  await expectFailure(repo, 'name_clash', 'worktree-move', 'one', 'busy');
  await expectFailure(repo, 'protected', 'worktree-move', 'trunk');
  await expectFailure(repo, 'agent_at_work', 'worktree-move', 'busy', 'other');
  await expectFailure(repo, 'usage', 'worktree-move');
  expect(await branches(repo)).toEqual(['busy', 'main', 'one']);
});

test('--all follows the path setting, and --dry-run changes nothing', async ({ repo, sandbox }) => {
  const topic = await busyWorktree(repo);
  const before = await snapshot(topic);
  await repo.git('config', 'worktree-llm.path', '../trees/{{ branch }}');
  const moved = sandbox.root.at('trees/topic');
  expect((await repo.json('worktree-move', '--all', '--dry-run')).moved).toMatchObject([{ path: moved.path }]);
  expect(moved.has()).toBe(false);
  await repo.git('worktree-move', '--all');
  expect(await snapshot(moved)).toEqual(before);
});

test('after the repository was moved, nothing takes its worktrees for gone, and --all mends them', async ({
  repo,
  sandbox,
}) => {
  await addSubmodule(repo);
  const before = await snapshot(await busyWorktree(repo));
  const moved = sandbox.root.at('moved');
  renameSync(repo.path, moved.path);
  await expectFailure(moved, 'no_worktree', 'worktree-switch', 'topic');
  expect((await moved.json('worktree-clean', '--yes')).removed).toEqual([]);
  await moved.git('worktree-move', '--all');
  expect(await snapshot(moved.at('.worktrees/topic'))).toEqual(before);
  expect(await moved.at('.worktrees/topic/lib').status()).toBe('');
});

test("mending a copy of a repository leaves the original's worktrees alone", async ({ repo, sandbox }) => {
  const topic = await busyWorktree(repo);
  const copy = sandbox.root.at('copy');
  cpSync(repo.path, copy.path, { recursive: true });
  await copy.git('worktree-move', '--all');
  const gitDirOf = (directory) => directory.git('rev-parse', '--path-format=absolute', '--git-common-dir');
  expect([await gitDirOf(topic), await gitDirOf(copy.at('.worktrees/topic'))]).toEqual([
    repo.at('.git').path,
    copy.at('.git').path,
  ]);
});
