import { expect, test } from '../support/sandbox.ts';
import { expectFailure } from '../worktree/support.ts';

test('a purpose writes two files that git never sees, with the mode inferred from the name', async ({ repo }) => {
  expect((await repo.worktree('plain')).has('.ai-context.json')).toBe(false);
  const fix = await repo.worktree(
    'fix/crash',
    '--description',
    'Stop the "crash"',
    '--ticket',
    'APP-1',
    '--exit',
    'tests pass',
  );
  const context = JSON.parse(fix.read('.ai-context.json'));
  expect(Object.keys(context).slice(0, 5)).toEqual(['worktree', 'branch', 'mode', 'created', 'description']);
  expect(context).toMatchObject({
    mode: 'bugfix',
    description: 'Stop the "crash"',
    created: expect.stringMatching(/^\d{4}-.*T.*Z$/),
  });
  expect(fix.read('README.working-tree.md')).toMatch(/bugfix.*APP-1.*tests pass/s);
  expect(await fix.status()).toBe('');
  await fix.git('worktree-set', 'ticket=', 'mode=review');
  expect(JSON.parse(fix.read('.ai-context.json'))).not.toHaveProperty('ticket');
});

test('set adopts a plain worktree and keeps what another tool wrote, however it was saved', async ({
  repo,
  sandbox,
}) => {
  await repo.git('worktree', 'add', '-q', '../plain');
  const plain = sandbox.root.at('plain');
  const theirs = { mode: 'experiment', description: 'Theirs', created: '2024-01-01T00:00:00Z', extra: 1 };
  plain.write({
    '.ai-context.json': Buffer.from(`\uFEFF${JSON.stringify(theirs)}\r\n`, 'utf16le'),
    'README.working-tree.md': 'Mine',
  });
  expect(await plain.json('worktree-set', 'ticket=T-1', 'vars.x=a=b')).toMatchObject({
    mode: 'experiment',
    vars: { x: 'a=b' },
  });
  expect(JSON.parse(plain.read('.ai-context.json'))).toMatchObject({ ...theirs, ticket: 'T-1' });
  expect([plain.read('README.working-tree.md'), await plain.status()]).toEqual(['Mine', '']);
});

test('a broken context file is a warning with its line, and neither it nor a tracked one is written', async ({
  repo,
}) => {
  const broken = await repo.worktree('broken');
  broken.write({ '.ai-context.json': '{\n"mode": oops\n}' });
  expect(await broken.attempt('worktree-set', 'description=x')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('.ai-context.json:2'),
  });
  expect(broken.read('.ai-context.json')).toContain('oops');
  repo.write({ '.ai-context.json': '{}' });
  await repo.git('add', '-f', '.ai-context.json');
  await repo.commit('Track it');
  expect(await (await repo.worktree('tracked', '--mode', 'review')).status()).toBe('');
});

test('a bad key or value is refused', async ({ repo }) => {
  for (const word of ['mode=fast', 'descripton=x', 'description', 'vars.=1'])
    await expectFailure(repo, 'usage', 'worktree-set', word);
});

test('adopting without a terminal shows the values of another tool that it replaces', async ({ repo, sandbox }) => {
  await repo.git('worktree', 'add', '-q', '../plain');
  const plain = sandbox.root.at('plain');
  const theirs = '{"description": "Theirs", "mode": "spike"}';
  plain.write({ '.ai-context.json': theirs });
  const { status, stderr } = await plain.attempt('worktree-set', 'description=Mine');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/"spike" → "feature".*"Theirs" → "Mine"/s)]);
  await plain.git('worktree-set', 'description=Later');
  expect(JSON.parse(plain.read('.ai-context.json')).description).toBe('Later');
});

test('a second worktree for a ticket is made, with a warning that names the first', async ({ repo }) => {
  const create = (...args) => repo.attempt('worktree-create', ...args);
  expect((await create('first', '--ticket', 'APP-12')).stderr).not.toContain('already');
  expect(await create('second', '--ticket', 'app-12')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('app-12 already has a worktree: first'),
  });
  expect((await create('third', '--ticket', 'APP-1')).stderr).not.toContain('already');
});

test('purposeFiles writes both files for a worktree that is given no purpose', async ({ repo }) => {
  await repo.git('config', 'worktree-llm.purposeFiles', 'true');
  const fix = await repo.worktree('fix/crash');
  expect(JSON.parse(fix.read('.ai-context.json'))).toMatchObject({ branch: 'fix/crash', mode: 'bugfix' });
  expect([fix.has('README.working-tree.md'), await fix.status()]).toEqual([true, '']);
});
