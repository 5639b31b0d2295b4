import { mkdirSync } from 'node:fs';
import { test as base, type Directory, type Sandbox } from '../support/sandbox.ts';

export { expect } from '../support/sandbox.ts';

/** A bare repository at `remotes/<name>.git`, and the checkout that feeds it. */
export async function remote(sandbox: Sandbox, name: string, files: Record<string, string> = {}) {
  const source = await sandbox.emptyRepository(`sources/${name}`);
  await source.commit('Add readme', { 'README.md': `# ${name}\n`, ...files });
  const url = sandbox.root.at('remotes', `${name}.git`).path;
  await source.git('clone', '-q', '--bare', '.', url);
  await source.git('remote', 'add', 'origin', url);
  return { source, url };
}

export const test = base.extend<{ empty: Directory; workspace: Directory }>({
  empty: async ({ sandbox }, use) => {
    mkdirSync(sandbox.root.at('shop').path);
    // No test may reach a server, whatever a source is taken for.
    sandbox.env.GIT_ALLOW_PROTOCOL = 'file';
    await use(sandbox.root.at('shop'));
  },
  /** Has the repositories api and web. */
  workspace: async ({ sandbox, empty }, use) => {
    const remotes = await Promise.all([remote(sandbox, 'api', { 'go.mod': 'module api\n' }), remote(sandbox, 'web')]);
    await empty.git('worktree-workspace', 'init', ...remotes.map(({ url }) => url));
    await use(empty);
  },
});
