import { readdirSync, readlinkSync } from 'node:fs';
import { expect, test } from '../../support/sandbox.ts';
import { PROJECT, trace, WORKTRUNK, waitFor } from '../support.ts';

const LOOK = 'echo $(ls -d .env listed.key .vscode 2>/dev/null) >> ~/trace';

async function prepare(repo, files) {
  await repo.commit('Configure', {
    '.gitignore': '.env*\n*.key\n.vscode\n',
    '.worktreeinclude': '*.key\n!.env.live',
    ...files,
  });
  repo.write({
    '.env': 'PORT=3000\n',
    '.env.test': '',
    '.env.live': '',
    'listed.key': '',
    '.vscode/settings.json': '{}',
  });
}

test("a wt.toml's start hooks find only what .worktreeinclude lists, and the rest is filled in after them", async ({
  repo,
  sandbox,
}) => {
  const hooks = `pre-start = "${LOOK}"\npost-start = "${waitFor('go')}; ${LOOK}; test -e .env || echo mine > .env"`;
  await prepare(repo, { [WORKTRUNK]: hooks });
  const made = await repo.worktree('new', '--yes');
  sandbox.home.write({ go: '' });
  await made.git('worktree-run', '--follow');
  expect(trace(repo)).toEqual(['listed.key', 'listed.key']);
  expect([made.read('.env'), made.has('.env.test'), made.has('.vscode/settings.json')]).toEqual(['mine\n', true, true]);
  expect(made.has('.env.live')).toBe(false);
});

test('nothing is copied through a folder that a hook has linked', async ({ repo }) => {
  await prepare(repo, { [WORKTRUNK]: 'pre-start = "ln -s {{ repo_path }}/.vscode .vscode"' });
  const { stderr } = await repo.attempt('worktree-create', 'new', '--yes');
  expect(stderr).not.toContain('Skipped');
  expect(readlinkSync(repo.at('.worktrees/new/.vscode').path)).toBe(repo.at('.vscode').path);
  expect(readdirSync(repo.at('.vscode').path)).toEqual(['settings.json']);
});

test('our own file has the files first, and the setting chooses the order for either', async ({ repo }) => {
  await prepare(repo, { [PROJECT]: `pre-start = "${LOOK}"` });
  await repo.worktree('a', '--yes');
  await repo.git('config', 'worktree-llm.localFiles', 'after-hooks');
  await repo.worktree('b', '--yes');
  await repo.git('mv', PROJECT, WORKTRUNK);
  await repo.git('config', 'worktree-llm.localFiles', 'before-hooks');
  await repo.worktree('c', '--yes');
  expect(trace(repo)).toEqual(['.env .vscode listed.key', 'listed.key', '.env .vscode listed.key']);
});

test("with both files, Worktrunk's hooks run before the copy and ours after it", async ({ repo }) => {
  await prepare(repo, { [WORKTRUNK]: `pre-start = "${LOOK}"`, [PROJECT]: `pre-start = "${LOOK}"` });
  await repo.worktree('new', '--yes');
  expect(trace(repo)).toEqual(['listed.key', '.env .vscode listed.key']);
});

test.for(['pre-start', 'post-start'])(
  'a %s that fails before the copy names the setting, and the files still come',
  async (hook, { repo }) => {
    await prepare(repo, { [WORKTRUNK]: `${hook} = "cat .env"` });
    const { stderr } = await repo.attempt('worktree-create', 'new', '--yes');
    const made = repo.at('.worktrees/new');
    const { stdout } = await made.attempt('worktree-run', '--follow');
    expect(hook === 'pre-start' ? stderr : stdout).toMatch(/failed[\s\S]*worktree-llm.localFiles before-hooks/);
    expect(made.has('.env')).toBe(true);
  },
);

test('hooks that were approved under the first release keep the early copy, and the user is told once', async ({
  repo,
  sandbox,
}) => {
  await prepare(repo, { [WORKTRUNK]: `pre-start = "${LOOK}"` });
  await repo.git('worktree-trust', '--yes');
  await repo.worktree('late');

  const store = sandbox.home.at('.local/state/git-worktree-llm/approvals');
  const [name] = readdirSync(store.path);
  const [{ digest }] = JSON.parse(store.read(name)).approvals;
  const approval = { use: 'pre-start', text: LOOK, file: WORKTRUNK, digest, time: '2026-01-01T00:00:00.000Z' };
  store.write({ [name]: JSON.stringify({ version: 1, repository: repo.at('.git').path, approvals: [approval] }) });
  expect((await repo.attempt('worktree-create', 'a')).stderr).toContain('worktree-llm.localFiles');
  expect((await repo.attempt('worktree-create', 'b')).stderr).not.toContain('worktree-llm.localFiles');
  expect(trace(repo)).toEqual(['listed.key', '.env .vscode listed.key', '.env .vscode listed.key']);
});

test('a hook that reaches for the main worktree as a sibling is warned of, unless it is one', async ({ repo }) => {
  await prepare(repo, { [WORKTRUNK]: 'pre-start = "cp ../{{ repo }}/.env . || true"' });
  expect((await repo.attempt('worktree-create', 'a', '--yes')).stderr).toContain('A hook names');
  await repo.git('config', 'worktree-llm.path', '../{{ repo }}.{{ branch }}');
  expect((await repo.attempt('worktree-create', 'b', '--yes')).stderr).not.toContain('A hook names');
});
