import { PROJECT } from '../../project/support.ts';
import { expect, test } from '../../support/sandbox.ts';

const manifest = JSON.stringify({ scripts: { test: 'vitest', dev: 'vite --port 5173' } }, undefined, 2);

test.for([
  [{ 'package.json': manifest, 'package-lock.json': '' }, ['npm'], ['npm ci', 'npm run test']],
  [{ 'package.json': manifest, 'pnpm-lock.yaml': '' }, ['pnpm'], ['pnpm install --frozen-lockfile', 'pnpm run test']],
  [{ 'package.json': '{"packageManager": "yarn@4.0.0"}', 'uv.lock': '' }, ['yarn', 'uv'], ['yarn install', 'uv sync']],
  [{ 'package.json': '{', 'bun.lock': '', 'compose.yaml': '' }, ['bun', 'compose'], ['bun install --frozen-lockfile']],
  [{ 'pyproject.toml': '[tool.poetry]\npytest = "8"' }, ['poetry'], ['poetry install', 'poetry run pytest']],
  [
    { 'Cargo.toml': '', 'Taskfile.yml': 'tasks:\n  setup:\n    test: x' },
    ['cargo', 'Taskfile'],
    ['task setup', 'cargo test'],
  ],
  [{ 'go.mod': '', Makefile: 'install:\ntest: build\n' }, ['go', 'Makefile'], ['go mod download', 'make test']],
  [{}, [], []],
])(
  'the file written for stack %# works, also with its suggestions switched on',
  async ([files, stack, commands], { repo }) => {
    repo.write(files);
    expect(await repo.json('worktree-setup', 'project')).toMatchObject({ stack, changed: true });
    expect((await repo.json('worktree-run')).commands.map(({ text }) => text)).toEqual(commands);
    repo.write({ [PROJECT]: repo.read(PROJECT).replace(/^# (\[|\w+ = )/gm, '$1') });
    expect(await repo.attempt('worktree-run', 'post-start', '--dry-run')).toMatchObject({ status: 0, stderr: '' });
  },
);

test('fixed ports are pointed out', async ({ repo }) => {
  await repo.commit('Add app', {
    'web/package.json': manifest,
    'compose.yaml': 'ports:\n  - "5432:5432"\n  - "$WORKTREE_PORT:80"\nuser: 1000:1000\nimage: node:2024',
    '.env.example': '# PORT=1111\nPORT=3000\nSUPPORT=2024',
  });
  expect((await repo.json('worktree-setup', 'project', '--print')).fixed_ports).toEqual([
    { file: '.env.example', line: 2, port: 3000 },
    { file: 'compose.yaml', line: 2, port: 5432 },
    { file: 'web/package.json', line: 4, port: 5173 },
  ]);
  expect(repo.has(PROJECT)).toBe(false);
});

test('an edited file is neither replaced nor removed', async ({ repo }) => {
  await repo.git('worktree-setup', 'project');
  await repo.git('worktree-setup', 'project', '--uninstall');
  expect(repo.has(PROJECT)).toBe(false);
  repo.write({ [PROJECT]: '# mine' });
  await repo.git('worktree-setup', 'project');
  expect((await repo.attempt('worktree-setup', 'project', '--uninstall')).status).toBe(1);
  expect(repo.read(PROJECT)).toBe('# mine');
});

test("the ports of environment files become an [env] table, which leaves a shared database's alone", async ({
  repo,
}) => {
  await repo.commit('Ignore', { '.gitignore': '.env\n', 'web/.env.example': 'API=http://localhost:4000/api\n' });
  repo.write({ '.env': 'API_PORT=4000\nPORT=3000\nDB_PORT=5432\n' });
  expect((await repo.attempt('worktree-setup', 'project')).stderr).toMatch(/share these ports: 5432 in .env:3\n/);
  const made = await repo.worktree('new', '--yes');
  const port = Number(await made.git('worktree-status', '--get', 'port'));
  expect(made.read('.env')).toBe(`API_PORT=${port + 1}\nPORT=${port}\nDB_PORT=5432\n`);
  expect(made.read('web/.env')).toBe(`API=http://localhost:${port + 1}/api\n`);
});

test('set-up says when git ignores the file that it wrote', async ({ repo }) => {
  repo.write({ '.gitignore': '.conf*' });
  expect((await repo.attempt('worktree-setup', 'project')).stderr).toContain(`git add --force ${PROJECT}`);
});
