import { parseEnv } from 'node:util';
import { quoteValue, withValue } from '../../../src/project/new-worktree/dotenv.ts';
import { expect, test } from '../../support/sandbox.ts';
import { configure, PROJECT, trace, WORKTRUNK } from '../support.ts';

const portIn = async (directory) => Number(await directory.git('worktree-status', '--get', 'port'));

test("[env] sets its keys in the new worktree's own files, before its hooks", async ({ repo }) => {
  const toml = `pre-start = "cat .env >> ~/trace"
    [env]
    PORT = "{{ port }}"
    NAME = "{{ branch }}"
    [env."web/.env.local"]
    API = "http://localhost:{{ port + 1 }}"`;
  await configure(repo, toml, { '.gitignore': '.env\n.env.test\n', 'web/app.js': '' });
  repo.write({ '.env': 'KEY=secret\nPORT=3000 # web\n', '.env.test': 'PORT=3000\n' });
  const made = await repo.worktree('a$(b)');
  const port = await portIn(made);
  expect(trace(repo)).toEqual(['KEY=secret', `PORT=${port} # web`, "NAME='a$(b)'"]);
  expect(made.read('web/.env.local')).toBe(`API=http://localhost:${port + 1}\n`);
  expect([made.read('.env.test'), await made.status()]).toEqual(['PORT=3000\n', '']);
  expect(repo.read('.env')).toBe('KEY=secret\nPORT=3000 # web\n');
});

test('a file that a hook writes gets the keys too', async ({ repo }) => {
  await configure(repo, '[env]\nPORT = "{{ port }}"', { [WORKTRUNK]: 'pre-start = "echo PORT=1 > .env"' });
  const made = await repo.worktree('new');
  expect(made.read('.env')).toBe(`PORT=${await portIn(made)}\n`);
});

test('no key is set in a linked or tracked file, or without approval', async ({ repo }) => {
  const toml = '[env]\nPORT = "{{ port }}"\n[env."app.env"]\nPORT = 1';
  await repo.commit('Configure', { [PROJECT]: toml, '.gitignore': '.env', '.worktree-links': '.env', 'app.env': '' });
  repo.write({ '.env': 'PORT=3000\n' });
  expect((await repo.attempt('worktree-create', 'a')).stderr).toContain('[env] table (PORT');
  const { stderr } = await repo.attempt('worktree-create', 'b', '--yes');
  expect(stderr).toMatch(/\.env is a link[\s\S]*git tracks app.env/);
  expect([repo.read('.env'), await repo.at('.worktrees/b').status()]).toEqual(['PORT=3000\n', '']);
});

test.for(['../.env', '/tmp/.env', '.git/hooks/x.env', 'package.json'])(
  '[env] cannot name %s',
  async (path, { repo }) => {
    repo.write({ [PROJECT]: `[env."${path}"]\nPORT = 1` });
    expect((await repo.json('worktree-run')).error.code).toBe('invalid_file');
  },
);

test.for([
  ['export PORT="3000"\r\nA=1\r\n', 'export PORT=7\r\nA=1\r\n'],
  ['\uFEFFPORT = 3000\n', '\uFEFFPORT = 7\n'],
  ['PORT=\nPORT=1\n', 'PORT=7\nPORT=7\n'],
  ['# PORT=1\nKEY="a\nPORT=2\n"\nAPI_PORT=é', '# PORT=1\nKEY="a\nPORT=2\n"\nAPI_PORT=é\nPORT=7\n'],
])('only the value changes in %j', ([before, after]) => {
  expect(withValue(Buffer.from(before), 'PORT', '7').toString()).toBe(after);
});

test.for(['a b', 'a#b', "it's", '$(touch x)', 'é'])(
  'a shell and Node both read %j back',
  async (value, { sandbox }) => {
    const line = `KEY=${quoteValue(value, '{{ branch }}')}`;
    const { stdout } = await sandbox.root.run('sh', ['-c', `${line}; printf %s "$KEY"`]);
    expect([stdout, parseEnv(line).KEY]).toEqual([value, value]);
  },
);
