import { expect, test } from '../support.ts';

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

test('Playwright and Context7 are detected by their files and by their MCP servers', async ({ workspace }) => {
  workspace.write({
    'repositories/web/main/playwright.config.ts': '',
    'repositories/api/main/.mcp.json': '{broken',
    '.mcp.json': '{"mcpServers": {"context7": {}}}',
  });
  const { modules, added } = await permissions(workspace);
  expect(modules).toEqual(['base', 'security', 'go', 'playwright', 'context7']);
  expect(added).toContainEqual({ list: 'allow', rule: 'mcp__context7__query-docs' });
  expect(added).toContainEqual({ list: 'ask', rule: 'mcp__playwright__browser_evaluate' });
});

test("one's own rules are added, listed and forgotten, and outlast the modules", async ({ workspace }) => {
  await permissions(workspace, 'add');
  await permissions(workspace, 'allow', 'Bash(make:*)', 'Bash(make *)', 'Bash(go test:*)');
  expect(await permissions(workspace, 'deny', 'Bash(git push *)')).toMatchObject({
    added: [{ list: 'deny', rule: 'Bash(git push *)' }],
    removed: [{ list: 'ask', rule: 'Bash(git push:*)' }],
  });
  expect(await workspace.git('worktree-workspace', 'permissions', 'list')).toMatch(
    /^allow +go +Bash\(go vet:\*\)\n.*^allow +your own +Bash\(make:\*\)$/ms,
  );
  for (const wrong of [['forget', 'Bash(go vet:*)'], ['allow', 'make test'], ['allow'], ['add', 'Bash(ls)']])
    expect((await permissions(workspace, ...wrong)).error.code).toBe('usage');

  await permissions(workspace, 'remove');
  await permissions(workspace, 'forget', 'Bash(make *)');
  expect((await permissions(workspace, 'list')).rules).toEqual([
    { list: 'allow', rule: 'Bash(go test:*)' },
    { list: 'deny', rule: 'Bash(git push *)' },
  ]);
});
