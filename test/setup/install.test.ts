import { lstatSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from '../support/sandbox.ts';

const actions = ({ shells }) => shells.map(({ shell, action }) => `${shell} ${action}`);

test("set-up can be repeated and undone, and leaves the user's bytes, mode and link", async ({ sandbox }) => {
  const { home } = sandbox;
  const own = Buffer.from('# caf\xe9: git-worktree-llm is good\nalias w="git worktree-llm"', 'latin1');
  home.write({ 'dotfiles/bashrc': own }, 0o600);
  symlinkSync('dotfiles/bashrc', home.at('.bashrc').path);

  expect(actions(await home.json('worktree-setup', 'shell', 'bash'))).toEqual(['bash installed']);
  expect(actions(await home.json('worktree-setup', 'shell', 'bash'))).toEqual(['bash unchanged']);
  expect(home.read('.bashrc')).not.toContain(home.path);
  home.write({ '.local/share/git-worktree-llm/integration.bash': '# an older release\n' });
  expect(actions(await home.json('worktree-setup', 'shell', 'bash'))).toEqual(['bash updated']);
  await home.git('worktree-setup', 'shell', '--uninstall');

  expect(readFileSync(home.at('.bashrc').path)).toEqual(own);
  expect(lstatSync(home.at('.bashrc').path).isSymbolicLink()).toBe(true);
  expect(lstatSync(home.at('dotfiles/bashrc').path).mode & 0o777).toBe(0o600);
});

test('with no name, the login shell is set up, and each installed one with a start-up file', async ({ sandbox }) => {
  const { home } = sandbox;
  expect((await home.json('worktree-setup', 'shell')).error.code).toBe('unknown_shell');
  expect((await home.json('worktree-setup', 'shell', 'tcsh')).error.code).toBe('unknown_shell');
  home.write({ '.bashrc': '', '.config/fish/config.fish': '' });
  Object.assign(sandbox.env, { SHELL: '/bin/zsh', ZDOTDIR: home.at('zsh').path });
  expect(actions(await home.json('worktree-setup', 'shell'))).toEqual(['bash installed', 'zsh installed']);
  expect(home.read('zsh/.zshrc')).toContain('integration.zsh');
});

test('--print changes nothing', async ({ sandbox: { home } }) => {
  const config = home.read('.gitconfig');
  expect(await home.git('worktree-setup', 'shell', 'bash', '--print')).toContain('function git');
  expect(await home.git('worktree-setup', 'aliases', '--print')).toContain('wm = worktree-merge');
  expect([home.has('.bashrc'), home.read('.gitconfig')]).toEqual([false, config]);
});

test("aliases overwrite none of the user's, and only ours are removed", async ({ sandbox }) => {
  const { home } = sandbox;
  home.write({ included: '[alias]\nwc = whatchanged\n' });
  await home.git('config', '--global', 'include.path', 'included');
  await home.git('config', '--global', 'alias.wm', 'worktree-merge');
  sandbox.program('git-cl', 'true');

  const { aliases } = await home.json('worktree-setup', 'aliases');
  const byName = Object.fromEntries(aliases.map(({ alias, action }) => [alias, action]));
  expect(byName).toMatchObject({ wc: 'taken', cl: 'taken', wm: 'unchanged', ws: 'added' });
  expect((await home.json('worktree-setup', 'aliases')).aliases.filter(({ action }) => action === 'added')).toEqual([]);

  await home.git('config', '--global', 'alias.wl', 'worktree-llm --agent codex');
  await home.git('worktree-setup', 'aliases', '--uninstall');
  expect((await home.git('config', '--get-regexp', '^alias')).split('\n')).toEqual([
    'alias.wc whatchanged',
    'alias.wm worktree-merge',
    'alias.wl worktree-llm --agent codex',
  ]);
});

test('a start-up file that is a link to nothing is not replaced', async ({ sandbox: { home } }) => {
  symlinkSync('unmounted/bashrc', home.at('.bashrc').path);
  expect((await home.json('worktree-setup', 'shell', 'bash')).error.message).toContain('unmounted/bashrc');
  expect(lstatSync(home.at('.bashrc').path).isSymbolicLink()).toBe(true);
});
