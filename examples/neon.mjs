// Gives each worktree a branch of a Neon project, and deletes it when the worktree is removed.
//
// Copy this file to .config/neon.mjs, and add to .config/worktree.toml:
//
//   plugins = [".config/neon.mjs"]
//
// It runs neonctl, which takes the project from `neonctl set-context`. With WORKTREE_DATABASE_TEMPLATE set, each
// branch starts from that one. Later hooks get the name as {{ vars.database }}.

/** Only a branch whose name starts with this is ever deleted. */
const PREFIX = 'wt-';

/** @type {import('git-worktree-llm').PluginHook} */
export async function preStart({ render, run, setVar, log }) {
  const words = await render('{{ branch | default(worktree_name) | sanitize_db }}_{{ repo_path | hash }}');
  const name = PREFIX + words.replaceAll('_', '-');
  const parent = process.env.WORKTREE_DATABASE_TEMPLATE;
  if (!(await exists(run, name))) {
    await run('neonctl', ['branches', 'create', '--name', name, ...(parent ? ['--parent', parent] : [])]);
  }
  await setVar('database', name);
  log.info(`The Neon branch of this worktree is ${name}`);
}

/** @type {import('git-worktree-llm').PluginHook} */
export async function postRemove({ variables, run, log }) {
  const name = variables['vars.database'];
  if (!name?.startsWith(PREFIX) || !(await exists(run, name))) return;
  await run('neonctl', ['branches', 'delete', name]);
  log.info(`Deleted the Neon branch ${name}`);
}

async function exists(run, name) {
  const { stdout } = await run('neonctl', ['branches', 'list', '--output', 'json']);
  return JSON.parse(stdout).some((branch) => branch.name === name);
}
