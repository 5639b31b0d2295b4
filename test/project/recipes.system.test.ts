import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/sandbox.ts';
import { test as base, expect } from '../support/terminal.ts';
import { configure } from './support.ts';

const read = (path) => readFileSync(join(projectRoot, path), 'utf8');
/** The first block of code under a heading. */
const recipe = (heading, page = 'recipes') =>
  read(`docs/${page}.md`)
    .split(`## ${heading}\n`)[1]
    .match(/```\w+\n(.*?)```/s)[1];

const npmProject = (scripts) => ({
  'package.json': JSON.stringify({ name: 'app', scripts }),
  'package-lock.json': JSON.stringify({ name: 'app', lockfileVersion: 3, packages: { '': { name: 'app' } } }),
});

function useNpm(sandbox) {
  sandbox.use('npm');
  sandbox.home.write({ '.npmrc': 'offline=true\naudit=false\nupdate-notifier=false\n' });
}

const test = base.extend({
  /** A cluster of the sandbox's own, with no TCP port. Gives a function that runs SQL. */
  psql: async ({ sandbox }, use) => {
    const programs = join(
      '/usr/lib/postgresql',
      String(Math.max(...readdirSync('/usr/lib/postgresql').map(Number))),
      'bin',
    );
    const data = sandbox.root.at('postgres').path;
    mkdirSync(data);
    // PostgreSQL refuses to run as root.
    const nobody = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : undefined;
    if (nobody) {
      chmodSync(sandbox.root.path, 0o711);
      chownSync(data, nobody.uid, nobody.gid);
    }
    const options = { ...nobody, cwd: data, env: { LC_ALL: 'C' } };
    execFileSync(join(programs, 'initdb'), ['--no-sync', '--auth=trust', '--username=test', data], options);
    const server = spawn(join(programs, 'postgres'), ['-D', data, '-k', data, '-h', '', '-F'], {
      ...options,
      stdio: 'ignore',
    });
    const ended = once(server, 'exit');
    try {
      sandbox.program('psql', `exec ${join(programs, 'psql')} "$@"`);
      Object.assign(sandbox.env, { PGHOST: data, PGUSER: 'test' });
      const psql = async (sql, database = 'postgres') =>
        (await sandbox.root.run('psql', ['-qAtc', sql, database])).stdout.trim();
      await expect.poll(() => psql('SELECT 1')).toBe('1');
      await use(psql);
    } finally {
      server.kill('SIGQUIT');
      await ended;
    }
  },
});

test('each worktree gets a database, which goes when the worktree does', async ({ repo, sandbox, psql }) => {
  await psql('CREATE DATABASE seed');
  await psql("CREATE TABLE items AS SELECT 'seeded' AS name", 'seed');
  sandbox.env.WORKTREE_DATABASE_TEMPLATE = 'seed';
  await configure(repo, recipe('A database per worktree'), {
    '.config/postgres.mjs': read('examples/postgres.mjs'),
    '.gitignore': '.env.local\n',
  });
  const [a, b, c] = await Promise.all([`it's/a`, 'b', 'c'].map((branch) => repo.worktree(branch)));
  const urlOf = (worktree) => /DATABASE_URL=(.*)/.exec(worktree.read('.env.local'))[1];
  await psql('DELETE FROM items', urlOf(a));
  await a.git('worktree-run', 'pre-start');
  expect([await psql('TABLE items', urlOf(a)), await psql('TABLE items', urlOf(b))]).toEqual(['', 'seeded']);

  await c.git('worktree-set', 'vars.database=seed');
  await repo.git('worktree-remove', 'c');
  await repo.git('worktree-run', '--follow');
  await a.commit('Work', { 'a.txt': 'a' });
  await a.git('worktree-merge', '--delete-branch');
  const databases = () => psql("SELECT datname FROM pg_database WHERE datname ~ '^(wt_|seed)' ORDER BY 1");
  await expect.poll(databases).toMatch(/^seed\nwt_b_\w+\nwt_c_\w+$/);
});

/** Answers as the references of `neonctl` and `pscale` say, and keeps the branches as files. */
const BRANCH_SERVICE = `cd "$HOME/branches"
case "$(basename "$0") $*" in
  "neonctl branches list --output json" | "pscale branch list shop --format json")
    printf '[{"name":"main"}'; for name in wt-*; do test ! -e "$name" || printf ',{"name":"%s"}' "$name"; done; echo ']' ;;
  "neonctl branches create --name "*) test ! -e "$4" && touch "$4" ;;
  "pscale branch create shop "*" --wait") test ! -e "$4" && touch "$4" ;;
  "neonctl branches delete "*) rm "$3" ;;
  "pscale branch delete shop "*" --force") rm "$4" ;;
  "neonctl connection-string "*) test -e "$2" && echo "postgresql://neon.example/$2" ;;
  *) exit 1 ;;
esac`;

test.for([
  ['Neon', 'neon', 'neonctl'],
  ['PlanetScale', 'planetscale', 'pscale'],
])(
  'each worktree gets a branch of a database at %s, with a stand-in',
  async ([heading, name, program], { repo, sandbox }) => {
    sandbox.program(program, BRANCH_SERVICE);
    sandbox.home.write({ 'branches/main': '' });
    sandbox.env.PLANETSCALE_DATABASE = 'shop';
    const plugin = { [`.config/${name}.mjs`]: read(`examples/${name}.mjs`), '.gitignore': '.env.local\n' };
    await configure(repo, recipe(heading), plugin);
    const branches = () => readdirSync(sandbox.home.at('branches').path).sort().join(' ');
    const [a, b] = [await repo.worktree("It's/a"), await repo.worktree('b')];
    await a.git('worktree-run', 'pre-start');
    expect(branches()).toMatch(/^main wt-b-[a-z0-9-]+ wt-it-s-a-[a-z0-9-]+$/);
    expect(a.read('.env.local')).toContain('wt-it-s-a-');

    await b.git('worktree-set', 'vars.database=main');
    await repo.git('worktree-remove', 'b');
    await repo.git('worktree-run', '--follow');
    await repo.git('worktree-remove', "It's/a");
    await expect.poll(branches).toMatch(/^main wt-b-[a-z0-9-]+$/);
  },
);

test('each worktree gets a dev server, which stops when the worktree goes', async ({ repo, sandbox }) => {
  useNpm(sandbox);
  const server =
    "require('http').createServer((_, reply) => reply.end(process.cwd())).listen(process.env.PORT, '127.0.0.1');";
  await configure(repo, recipe('A dev server per worktree'), {
    ...npmProject({ dev: 'node server.js' }),
    'server.js': server,
  });
  const made = [await repo.worktree('a'), await repo.worktree('b')];
  const urls = await Promise.all(made.map((worktree) => worktree.git('worktree-status', '--get', 'url')));
  const answers = () =>
    Promise.all(
      urls.map((url) =>
        fetch(url).then(
          (reply) => reply.text(),
          () => 'down',
        ),
      ),
    );
  try {
    await expect.poll(answers).toEqual(made.map(({ path }) => path));
    await repo.git('worktree-remove', 'a');
    expect(await answers()).toEqual(['down', made[1].path]);
  } finally {
    for (const branch of ['a', 'b']) await repo.attempt('worktree-remove', branch, '--force');
  }
});

test('the local CI gate holds a branch back until it passes', async ({ repo, sandbox }) => {
  useNpm(sandbox);
  await configure(repo, recipe('A local CI gate'), npmProject({ lint: 'true', test: 'grep -q good work.txt' }));
  const made = await repo.worktree('new');
  await made.commit('Work', { 'work.txt': 'bad' });
  expect((await made.json('worktree-merge')).error.message).toContain('pre-merge:test failed');
  await made.commit('Mend', { 'work.txt': 'good' });
  await made.git('worktree-merge');
  expect(repo.read('work.txt')).toBe('good');
});

test('each worktree gets a tmux window', async ({ repo, tmux }) => {
  await repo.run('sh', ['-c', recipe('A tmux window per worktree')]);
  const terminal = await tmux.open(repo);
  const windows = () => tmux.tmux('list-windows', '-F', '#{window_name} #{pane_current_path}');
  terminal.enter('git worktree-create feature/auth');
  await expect.poll(windows).toContain(`feature_auth_j34 ${repo.at('.worktrees/feature/auth').path}`);
  terminal.enter('git worktree-remove feature/auth');
  await expect.poll(windows).not.toContain('feature_auth');
});

test("the manual's resource can be acquired", async ({ repo }) => {
  await configure(repo, recipe('Resources', 'project-file'));
  await (await repo.worktree('new')).git('worktree-resource', 'acquire', 'server');
  expect(await repo.git('worktree-resource')).toContain('owned by new');
});
