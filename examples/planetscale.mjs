// Gives each worktree a branch of a PlanetScale database, and deletes it when the worktree is removed.
//
// Copy this file to .config/planetscale.mjs, and add to .config/worktree.toml:
//
//   plugins = [".config/planetscale.mjs"]
//
// It runs pscale on the database that PLANETSCALE_DATABASE names. With WORKTREE_DATABASE_TEMPLATE set, each branch
// starts from that one. Later hooks get the name as {{ vars.database }}.

/** Only a branch whose name starts with this is ever deleted. */
const PREFIX = 'wt-';

/** @type {import('git-worktree-llm').PluginHook} */
export async function preStart({ render, run, setVar, log }) {
  const words = await render('{{ branch | default(worktree_name) | sanitize_db }}_{{ repo_path | hash }}');
  const name = PREFIX + words.replaceAll('_', '-');
  const parent = process.env.WORKTREE_DATABASE_TEMPLATE;
  if (!(await exists(run, name))) await branch(run, 'create', name, ...(parent ? ['--from', parent] : []), '--wait');
  await setVar('database', name);
  log.info(`The PlanetScale branch of this worktree is ${name}`);
}

/** @type {import('git-worktree-llm').PluginHook} */
export async function postRemove({ variables, run, log }) {
  const name = variables['vars.database'];
  if (!name?.startsWith(PREFIX) || !(await exists(run, name))) return;
  await branch(run, 'delete', name, '--force');
  log.info(`Deleted the PlanetScale branch ${name}`);
}

async function exists(run, name) {
  const { stdout } = await branch(run, 'list', '--format', 'json');
  return JSON.parse(stdout).some((each) => each.name === name);
}

function branch(run, action, ...args) {
  const database = process.env.PLANETSCALE_DATABASE;
  if (!database) throw new Error('Set PLANETSCALE_DATABASE to the name of your database');
  return run('pscale', ['branch', action, database, ...args]);
}
