import { expect, test } from '../support/sandbox.ts';
import { addSubmodule, expectFailure, setHook } from './support.ts';

const pointer = (directory, at = 'HEAD') => directory.git('rev-parse', `${at}:lib`);
const checkedOut = (directory) => directory.at('lib').git('rev-parse', 'HEAD');

/** Makes a new commit in the library, and moves a checkout's submodule to it. */
async function updateLibrary(directory, version) {
  const library = directory.sandbox.root.at('library');
  const commit = await library.commit(version, { version });
  await directory.at('lib').git('fetch', '-q', library.path, 'main');
  await directory.at('lib').git('checkout', '-q', commit);
  return commit;
}

async function mainUpdatesLibrary(repo) {
  await addSubmodule(repo);
  const topic = await repo.worktree('topic');
  await topic.commit('Work', { work: '1' });
  const [old, updated] = [await pointer(repo), await updateLibrary(repo, 'v2')];
  await repo.commit('Update the library');
  return { topic, old, updated };
}

test("a branch that never touched a submodule keeps main's update, and is checked against it", async ({ repo }) => {
  const { topic, updated } = await mainUpdatesLibrary(repo);
  await setHook(repo, 'pre-merge', 'grep -q v2 lib/version');
  await repo.git('worktree-merge', 'topic');
  expect([await pointer(repo), topic.has()]).toEqual([updated, false]);
});

test('a checkout follows a sync and its undo', async ({ repo }) => {
  const { topic, old, updated } = await mainUpdatesLibrary(repo);
  await repo.git('worktree-sync');
  expect([await checkedOut(topic), await topic.status()]).toEqual([updated, '']);
  await repo.git('worktree-undo');
  expect([await checkedOut(topic), await topic.status()]).toEqual([old, '']);
});

test('a checkout follows into a conflict and out of its abort', async ({ repo }) => {
  const { topic, old, updated } = await mainUpdatesLibrary(repo);
  await repo.commit('Clash', { work: '2' });
  await expectFailure(topic, 'conflict', 'worktree-merge');
  expect(await checkedOut(topic)).toBe(updated);
  await topic.git('worktree-merge', '--abort');
  expect([await checkedOut(topic), await topic.status()]).toEqual([old, '']);
});

test.for([['commit-llm'], ['commit-llm', '--', '-a'], ['worktree-finish'], ['worktree-merge']])(
  'a checkout that plain git has left behind is not staged by %s',
  async (command, { repo }) => {
    const { topic, updated } = await mainUpdatesLibrary(repo);
    await topic.git('rebase', '-q', 'main');
    topic.write({ work: '2' });
    await topic.git(...command);
    expect([await pointer(repo, 'topic'), await repo.git('show', 'topic:work')]).toEqual([updated, '2']);
    expect(topic.has()).toBe(command[0] === 'commit-llm');
  },
);

test('a checkout that a switch of branches has left ahead is not staged', async ({ repo }) => {
  await addSubmodule(repo);
  const old = await pointer(repo);
  await repo.git('switch', '-qc', 'newer');
  await updateLibrary(repo, 'v2');
  await repo.commit('Update the library');
  await repo.git('switch', '-q', 'main');
  repo.write({ note: '1' });
  expect(await repo.json('commit-llm')).toMatchObject({ left_out: ['lib'] });
  expect(await pointer(repo)).toBe(old);
});

test("an update lands with main's checkout, comes back on undo, and lands again", async ({ repo }) => {
  await addSubmodule(repo);
  const [old, topic] = [await pointer(repo), await repo.worktree('topic')];
  const updated = await updateLibrary(topic, 'v2');
  await topic.git('worktree-merge');
  expect([await checkedOut(repo), await repo.status()]).toEqual([updated, '']);
  await repo.git('worktree-undo');
  expect([await checkedOut(repo), await repo.status(), await topic.status()]).toEqual([old, '', ' M lib']);
  await topic.git('worktree-merge');
  expect(await pointer(repo)).toBe(updated);
});

test('a downgrade that the user made is theirs to land', async ({ repo }) => {
  const { old } = await mainUpdatesLibrary(repo);
  const back = await repo.worktree('back');
  await back.at('lib').git('checkout', '-q', old);
  await back.git('worktree-merge');
  expect([await pointer(repo), await checkedOut(repo)]).toEqual([old, old]);
});

test('a checkout that holds work stays where it is, and takes nothing back', async ({ repo }) => {
  const { topic, updated } = await mainUpdatesLibrary(repo);
  topic.write({ 'lib/README.md': 'edited' });
  expect((await topic.attempt('worktree-merge')).stderr).toContain('was not updated');
  expect(topic.read('lib/README.md')).toBe('edited');
  await topic.at('lib').commit('Built on the old version');
  expect(await topic.json('worktree-merge')).toMatchObject({ commits: 0, removed: false });
  expect(await pointer(repo)).toBe(updated);
});

test('a submodule that a branch adds or removes is checked out or cleared away where it lands', async ({ repo }) => {
  const [adding, bystander] = [await repo.worktree('adding'), await repo.worktree('bystander')];
  await addSubmodule(adding);
  await adding.git('worktree-merge');
  expect([repo.has('lib/README.md'), await repo.status()]).toEqual([true, '']);
  await bystander.commit('Work', { work: '1' });
  await repo.git('worktree-sync');
  expect(bystander.has('lib/README.md')).toBe(true);
  await bystander.git('rm', '-q', 'lib');
  await bystander.git('worktree-merge');
  expect([repo.has('lib'), await repo.status()]).toEqual([false, '']);
});

test('a renamed submodule follows a merge and its undo, unless its checkout holds a file of its own', async ({
  repo,
}) => {
  await addSubmodule(repo);
  const topic = await repo.worktree('topic');
  await topic.git('mv', 'lib', 'deps');
  await repo.git('worktree-merge', 'topic');
  expect([repo.has('lib'), repo.has('deps/README.md')]).toEqual([false, true]);
  await repo.git('worktree-undo');
  expect([repo.has('lib/README.md'), repo.has('deps'), await repo.status()]).toEqual([true, false, '']);

  repo.write({ '.git/modules/lib/info/exclude': 'notes', 'lib/notes': 'Mine' });
  await repo.git('worktree-merge', 'topic');
  expect(repo.read('lib/notes')).toBe('Mine');
});

test('files that replace a submodule land, and reach the other worktrees', async ({ repo }) => {
  await addSubmodule(repo);
  const [topic, bystander] = [await repo.worktree('topic'), await repo.worktree('bystander')];
  await topic.git('rm', '-q', 'lib');
  await topic.commit('Vendor the library', { 'lib/README.md': 'Vendored' });
  await topic.git('worktree-merge');
  await repo.git('worktree-sync');
  for (const checkout of [repo, bystander])
    expect([checkout.read('lib/README.md'), checkout.has('lib/.git')]).toEqual(['Vendored', false]);
});

test('a stale pointer that plain git has committed is named', async ({ repo }) => {
  const { topic } = await mainUpdatesLibrary(repo);
  await topic.git('rebase', '-q', 'main');
  await topic.commit('More', { more: '1' });
  expect((await topic.attempt('worktree-merge')).stderr).toContain('submodule lib to a commit that lacks');
});
