import { trace, waitFor } from '../../project/support.ts';
import { expect, test } from '../../support/sandbox.ts';

const SETUP = ['worktree-setup', 'from-worktrunk'];

async function importConfig(repo, toml, ...args) {
  repo.sandbox.home.write({ '.config/worktrunk/config.toml': toml });
  return repo.json(...SETUP, '--yes', ...args);
}

test("with no config, a worktree is made and merged as under Worktrunk's defaults", async ({ repo }) => {
  await repo.git(...SETUP, '--yes');
  const made = await repo.worktree('a/b');
  expect(made.path).toBe(`${repo.path}.a-b`);
  await made.commit('One', { one: '' });
  await made.commit('Two', { two: '' });
  expect(await made.json('worktree-merge')).toMatchObject({ commits: 1, removed: true, branch_deleted: true });
});

test('the path, commit command, merge defaults, hooks and aliases all take effect', async ({ repo, sandbox }) => {
  await repo.commit('Ignore', { '.gitignore': '.env*' });
  repo.write({ '.env': '', '.env.prod': '' });
  await repo.git('remote', 'add', 'origin', 'git@example.invalid:team/shop.git');
  const { unmatched } = await importConfig(
    repo,
    `worktree-path = "~/trees/{{ owner }}/{{ remote_repo }}/{{ branch }}"
    skip-shell-integration-prompt = true
    merge = { squash = false, remove = false, ff = false, rebase = true, verify = false }
    step.copy-ignored.exclude = [".env.prod"]
    aliases.say_it = '''printf '%s\\n' "a # {{ branch }}"
      echo {{ args }}'''
    [commit-generation]
    command = "cat > /dev/null; echo"
    args = ["Add the file's text"]
    template = "{{ git_diff }}"
    [[pre-start]]
    look = "echo first >> ~/trace"
    [[pre-start]]
    a_1 = "touch ~/a; ${waitFor('b')}"
    b = "touch ~/b; ${waitFor('a')}"`,
  );
  expect(unmatched.map(({ key }) => key)).toEqual(['merge.verify', 'commit.generation.template']);
  const made = await repo.worktree('new');
  expect(made.path).toBe(sandbox.home.at('trees/team/shop/new').path);
  expect([trace(repo), made.has('.env'), made.has('.env.prod')]).toEqual([['first'], true, false]);
  expect(await made.git('worktree-run', 'say-it', '--', 'x')).toBe('a # new\nx');
  made.write({ file: 'text' });
  expect(await made.json('worktree-merge')).toMatchObject({ removed: false });
  expect([(await repo.subjects('main^2'))[0], made.has()]).toEqual(["Add the file's text", true]);
  expect((await repo.attempt('worktree-doctor')).stdout).not.toContain('There is no setting');
});

test("a project's entry holds in its repositories however they are cloned, and nowhere else", async ({ repo }) => {
  await importConfig(
    repo,
    `pre-merge.all = "echo all"
    [projects."example.invalid/team/shop"]
    pre-merge = '''echo "shop"
      '''
    merge.squash = false
    pre-switch = "echo switch >> ~/trace"
    pre-start = "true"
    [projects."example.invalid/*"]
    pre-merge = "echo host"
    [projects."${repo.path}"]
    aliases.here = "echo here"`,
  );
  const hooksWith = async (url) => {
    await repo.git('config', 'remote.origin.url', url);
    return (await repo.git('worktree-run', 'pre-merge')).split('\n').join(' ');
  };
  expect(await (await repo.worktree('linked')).git('worktree-run', 'here')).toBe('here');
  expect(await hooksWith('https://other.invalid/team/shop')).toBe('all');
  expect(await hooksWith('git@example.invalid:team/group/shop.git')).toBe('all host');
  expect(await repo.git('config', 'worktree-llm.squash')).toBe('true');
  for (const start of ['https://example.invalid/', 'ssh://git@example.invalid:22/', 'git@example.invalid:'])
    expect(await hooksWith(`${start}team/shop.git`)).toBe('all host shop');
  await repo.git('remote', 'add', 'mirror', 'https://example.invalid/team/shop');
  expect(await hooksWith('git@example.invalid:team/shop')).toBe('all host shop');
  expect(await repo.git('config', '--get-regexp', 'squash|localfiles')).toMatch(/after-hooks\n.*squash false$/);
  await repo.git('worktree-switch', 'linked');
  expect(trace(repo)).toEqual(['switch']);
});

test("nothing is written unasked, the user's own settings stay, and all can be undone", async ({ repo, sandbox }) => {
  await repo.git('config', '--global', 'worktree-llm.squash', 'false');
  await repo.git('config', '--global', 'worktree-llm.hook.pre-merge', 'echo mine');
  const before = sandbox.home.read('.gitconfig');
  const toml = 'pre-merge = "echo theirs"\n[projects."a.invalid/b/c"]\nmerge.ff = false';
  expect((await importConfig(repo, toml, '--print')).settings).toContainEqual(
    expect.objectContaining({ key: 'worktree-llm.squash', action: 'taken' }),
  );
  expect((await repo.json(...SETUP)).error.code).toBe('no_terminal');
  expect(sandbox.home.read('.gitconfig')).toBe(before);

  await importConfig(repo, toml.replace('theirs', 'older'));
  await importConfig(repo, toml);
  expect(await repo.git('worktree-run', 'pre-merge')).toBe('mine\ntheirs');
  await repo.git(...SETUP, '--uninstall');
  expect([sandbox.home.read('.gitconfig'), sandbox.home.has('.config/git-worktree-llm/worktrunk')]).toEqual([
    before,
    false,
  ]);
});

test('git goes on working for a user whose included file defines a remote', async ({ repo, sandbox }) => {
  sandbox.home.write({ 'work.gitconfig': '[remote "backup"]\n\turl = /backup\n' });
  await repo.git('config', '--global', `includeIf.gitdir:${repo.path}/.path`, 'work.gitconfig');
  const { unmatched } = await importConfig(repo, '[projects."a.invalid/b/c"]\nmerge.ff = false');
  expect([unmatched[0].project, await repo.status()]).toEqual(['a.invalid/b/c', '']);
});

test('a value of the wrong type is an error with its place, and nothing is written', async ({ repo, sandbox }) => {
  expect((await importConfig(repo, '[merge]\nsquash = "no"')).error.message).toMatch(/config.toml:2:1: merge.squash/);
  expect(sandbox.home.read('.gitconfig')).not.toContain('worktree-llm');
});
