// Gives each worktree a PostgreSQL database of its own, and drops it when the worktree is removed.
//
// Copy this file to .config/postgres.mjs, and add to .config/worktree.toml:
//
//   plugins = [".config/postgres.mjs"]
//
// It runs psql, which finds the server through PGHOST, PGPORT and PGUSER. With WORKTREE_DATABASE_TEMPLATE set, each
// database starts as a copy of that one. Later hooks get the name as {{ vars.database }}.

/** Only a database whose name starts with this is ever dropped. */
const PREFIX = 'wt_';

/** @type {import('git-worktree-llm').PluginHook} */
export async function preStart({ render, run, setVar, log }) {
  const name = await render(`${PREFIX}{{ branch | default(worktree_name) | sanitize_db }}_{{ repo_path | hash }}`);
  const template = process.env.WORKTREE_DATABASE_TEMPLATE || 'template1';
  if (!(await query(run, "SELECT 1 FROM pg_database WHERE datname = :'name'", { name }))) {
    await query(run, 'CREATE DATABASE :"name" TEMPLATE :"template"', { name, template });
  }
  await setVar('database', name);
  log.info(`The database of this worktree is ${name}`);
}

/** @type {import('git-worktree-llm').PluginHook} */
export async function postRemove({ variables, run, log }) {
  const name = variables['vars.database'];
  if (!name?.startsWith(PREFIX)) return;
  await query(run, 'DROP DATABASE IF EXISTS :"name" WITH (FORCE)', { name });
  log.info(`Dropped the database ${name}`);
}

/** psql quotes the values itself, as :'text' or as an :"identifier". */
async function query(run, sql, values) {
  const settings = Object.entries({ ...values, ON_ERROR_STOP: 1 }).map(([name, value]) => `--set=${name}=${value}`);
  const flags = ['--no-psqlrc', '--no-password', '--quiet', '--tuples-only', '--dbname=postgres'];
  const { stdout } = await run('psql', [...flags, ...settings], { input: sql });
  return stdout.trim();
}
