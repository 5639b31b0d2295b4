import { expect, test } from './support.ts';

const SETTINGS = '.claude/settings.json';
const permissions = (workspace, ...args) => workspace.json('worktree-workspace', 'permissions', ...args);

test('a preview shows the rules of the detected modules, and writes nothing', async ({ workspace }) => {
  workspace.write({ 'repositories/web/main/package.json': '{}', 'repositories/web/main/compose.yml': '' });
  const preview = await permissions(workspace);
  expect(preview).toMatchObject({ modules: ['base', 'security', 'node', 'go', 'docker'], dry_run: true });
  expect(workspace.has('.claude')).toBe(false);

  expect((await permissions(workspace, 'add')).added).toEqual(preview.added);
  const { allow, ask, deny } = JSON.parse(workspace.read(SETTINGS)).permissions;
  expect(allow).toContain('Bash(go test:*)');
  expect(ask).toContain('Bash(git push:*)');
  expect(deny).toContain('Read(**/.env)');
  expect((await permissions(workspace, 'add')).added).toEqual([]);
});

test("the user's rules survive, even those that equal ours or contradict them", async ({ workspace }) => {
  const own =
    '{\n    "model": "opus",\n    "permissions": {\n        "allow": ["Bash(go test:*)", "Bash(git push *)"]\n    }\n}\n';
  workspace.write({ [SETTINGS]: own });
  await permissions(workspace, 'add', 'go', 'rust');
  expect(JSON.parse(workspace.read(SETTINGS)).permissions.ask).not.toContain('Bash(git push:*)');

  expect((await permissions(workspace, 'remove', 'go')).modules).toEqual(['base', 'security', 'rust']);
  const { allow } = JSON.parse(workspace.read(SETTINGS)).permissions;
  expect(allow.filter((rule) => rule.startsWith('Bash(go '))).toEqual(['Bash(go test:*)']);
  expect(allow).toContain('Bash(cargo test:*)');

  await permissions(workspace, 'remove');
  expect(workspace.read(SETTINGS)).toBe(own);
});

test('a broken settings file, an unknown module and removing base are refused', async ({ workspace }) => {
  expect((await permissions(workspace, 'add', 'cobol')).error.code).toBe('usage');
  expect((await permissions(workspace, 'remove', 'base')).error.code).toBe('usage');
  for (const broken of ['{\n"permissions": oops}', '{\n"permissions": {"deny": "Read"}}']) {
    workspace.write({ [SETTINGS]: broken });
    expect((await permissions(workspace, 'add')).error.message).toContain('settings.json:2');
    expect(workspace.read(SETTINGS)).toBe(broken);
  }
});
