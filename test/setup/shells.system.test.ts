import { readdirSync, readFileSync } from 'node:fs';
import { MOVING_COMMANDS } from '../../src/setup/nushell.ts';
import { type Directory, projectRoot } from '../support/sandbox.ts';
import { expect, type TmuxServer, test } from '../support/terminal.ts';

/** Each prompt reads `<count>:<status>:<directory>>`, and each shell has the completion of git that it comes with. */
const SHELLS = {
  bash: {
    file: '.bashrc',
    prompt: `PROMPT_COMMAND='PS1="$((++count)):$?:\\W> "'`,
    completion: '. /usr/share/bash-completion/bash_completion',
  },
  zsh: {
    file: '.zshrc',
    prompt: `setopt prompt_subst; precmd() { (( ++count )); }; PS1='$count:%?:%1d> '`,
    completion: 'autoload -U compinit; compinit -u -D',
  },
  fish: {
    file: '.config/fish/config.fish',
    prompt: `set fish_greeting; set fish_autosuggestion_enabled 0; set count 0
      function advance --on-event fish_prompt; set count (math $count + 1); end
      function fish_prompt; set -l last $status; echo "$count:$last:"(basename $PWD)'> '; end`,
    completion: '',
  },
  nu: {
    file: '.config/nushell/config.nu',
    prompt: `$env.config.show_banner = false; $env.config.highlight_resolved_externals = false; $env.count = 0
      $env.config.hooks.pre_prompt = [{|| $env.count += 1 }]
      $env.PROMPT_COMMAND = {|| $"($env.count):($env.LAST_EXIT_CODE):($env.PWD | path basename)" }
      $env.PROMPT_COMMAND_RIGHT = ''`,
    completion: '',
  },
};

async function openShell(tmux: TmuxServer, repo: Directory, shell: string, { completion = true, after = '' } = {}) {
  const { sandbox } = repo;
  const { file, prompt } = SHELLS[shell];
  sandbox.use('kill', ...(shell === 'bash' ? [] : [shell]));
  // Without this directory, fish starts to make completions from every man page.
  sandbox.home.write({ '.local/share/fish/generated_completions/none': '', '.zshenv': 'unsetopt global_rcs\n' });
  sandbox.home.write({ [file]: `${prompt}\n${completion ? SHELLS[shell].completion : ''}\n` });
  await repo.git('worktree-setup', 'shell', shell);
  sandbox.home.write({ [file]: `${sandbox.home.read(file)}${after}\n` });

  const terminal = await tmux.open(repo, { command: [shell], columns: 160, rows: 100 });
  let count = 0;
  /** Waits for the next prompt, and returns its `<status>:<directory>`. */
  const nextPrompt = async () => {
    const pattern = new RegExp(`(?<!\\d)${++count}:(\\d+:[^>\\n]*)>`);
    return pattern.exec(await terminal.waitFor(pattern))?.[1];
  };
  await nextPrompt();
  return {
    terminal,
    nextPrompt,
    run: (line: string) => {
      terminal.enter(line);
      return nextPrompt();
    },
    /** Types the start of a line, presses Tab, and waits for the whole. */
    completes: async (typed: string, whole: string) => {
      terminal.type(typed);
      terminal.press('Tab');
      terminal.type('%');
      await terminal.waitFor(`> ${whole}%`);
      terminal.press('C-u');
      await terminal.waitUntilGone('%');
    },
  };
}

const names = ['bash', 'zsh', 'fish'];

test.for([...names, 'nu'])(
  '%s: start an agent and merge its work, directly and through both kinds of alias',
  async (name, { sandbox, repo, tmux }) => {
    sandbox.program(
      'claude',
      '[ -t 0 ] && [ -t 1 ] && name=$(basename "$PWD") && echo "export function $name() {}" >"$name.js"',
    );
    await repo.git('config', '--global', 'worktree-llm.model', 'builtin');
    await repo.git('worktree-setup', 'aliases');
    await repo.git('config', '--global', 'alias.start', '!git worktree-llm');
    await repo.git('config', '--global', 'alias.land', '!git worktree-merge');
    const shell = await openShell(tmux, repo, name);

    for (const [start, merge, branch] of [
      ['worktree-llm', 'worktree-merge', 'login'],
      ['wl', 'wm', 'logout'],
      ['start', 'land', 'signup'],
    ]) {
      expect(await shell.run(`git ${start} ${branch}`)).toBe(`0:${branch}`);
      await repo.commit(`Prepare for ${branch}`);
      expect(await shell.run(`git ${merge}`)).toBe('0:repo');
      expect((await repo.subjects()).slice(0, 2)).toEqual([
        expect.stringMatching(`^Add .*${branch}`),
        `Prepare for ${branch}`,
      ]);
      expect([repo.has(`${branch}.js`), repo.has(`.worktrees/${branch}`)]).toEqual([true, false]);
    }
    expect(await repo.git('rev-list', '--merges', 'HEAD')).toBe('');
  },
);

test.for(names)('%s: the shell is in the worktree however the agent ends', async (name, { sandbox, repo, tmux }) => {
  sandbox.program(
    'claude',
    `case $PWD in
      */fails) exit 7 ;;
      */killed) kill -KILL $$ ;;
      */survives*) trap 'echo "caught in \${PWD##*/}"' INT ;;
    esac
    echo "ready in \${PWD##*/}"
    until read -r line; do :; done`,
  );
  await repo.git('config', 'alias.start', '!git worktree-llm');
  const { run, terminal, nextPrompt } = await openShell(tmux, repo, name);
  const press = async (key, command, branch) => {
    terminal.enter(`git ${command} ${branch}`);
    await terminal.waitFor(`ready in ${branch}`);
    terminal.press(key);
  };

  expect(await run('git worktree-llm fails')).toBe('7:fails');
  expect(await run('git start killed')).toBe('137:killed');
  for (const command of ['worktree-llm', 'start']) {
    await press('C-c', command, `stopped-${command}`);
    expect(await nextPrompt()).toBe(`130:stopped-${command}`);

    await press('C-c', command, `survives-${command}`);
    await terminal.waitFor(`caught in survives-${command}`);
    terminal.enter('bye');
    expect(await nextPrompt()).toBe(`0:survives-${command}`);
  }

  await repo.git('config', 'alias.slow', '!echo "ready in $1"; sleep');
  terminal.enter('git slow 600; touch ~/went-on');
  await terminal.waitFor('ready in 600');
  terminal.press('C-c');
  expect([await nextPrompt(), sandbox.home.has('went-on')]).toEqual(['130:survives-start', false]);

  await press('C-z', 'worktree-llm', 'suspended');
  await nextPrompt();
  terminal.enter('fg');
  terminal.enter('bye');
  expect(await nextPrompt()).toBe('0:suspended');
});

test.for(names)('%s: pipes, substitutions, cd - and the commands after a move work', async (name, { repo, tmux }) => {
  const shell = await openShell(tmux, repo, name);
  expect(await shell.run('echo $(git worktree-create first) >path')).toBe('0:repo');
  expect(repo.read('path')).toBe(`${repo.at('.worktrees/first').path}\n`);
  expect(await shell.run('git worktree-create second && echo hello | git hash-object --stdin | cat >id')).toBe(
    '0:second',
  );
  expect(repo.read('.worktrees/second/id')).toMatch(/^ce01362/);
  expect(await shell.run('cd -')).toBe('0:repo');
  expect(await shell.run('git worktree-switch unknown')).toBe('1:repo');
});

test.for(names)('%s: Tab completes commands, flags and branches', async (name, { repo, tmux }) => {
  await repo.git('branch', 'feature/login');
  await repo.git('branch', 'odd;$name');
  await repo.git('config', 'alias.ws', 'worktree-switch');
  await repo.git('config', 'alias.go', '!git worktree-switch');
  const { completes } = await openShell(tmux, repo, name);

  await completes('git worktree-sw', 'git worktree-switch ');
  await completes('git worktree-setup al', 'git worktree-setup aliases ');
  await completes('git worktree-create --ca', 'git worktree-create --carry ');
  await completes('git worktree-switch fe', 'git worktree-switch feature/login ');
  await completes('git worktree-switch od', 'git worktree-switch odd\\;\\$name ');
  await completes('git worktree-create x --base=fe', 'git worktree-create x --base=feature/login ');
  await completes('git worktree-set mo', 'git worktree-set mode=');
  await completes('git ws fe', 'git ws feature/login ');
  await completes('git go fe', 'git go feature/login ');
  await completes('git worktree-clone READ', 'git worktree-clone README.md ');
  await completes('git cherry-pi', 'git cherry-pick ');
});

test.for(['bash', 'zsh'])('%s: Tab works with no completion of git loaded', async (name, { repo, tmux }) => {
  const { completes } = await openShell(tmux, repo, name, { completion: false });
  await completes('git worktree-sw', 'git worktree-switch ');
  await completes('git worktree-switch ma', 'git worktree-switch main ');
  await completes('git add READ', 'git add README.md ');
});

test.for(['bash', 'zsh'])(
  "%s: Tab works when git's completion is loaded after our lines",
  async (name, { repo, tmux }) => {
    const { completes } = await openShell(tmux, repo, name, { completion: false, after: SHELLS[name].completion });
    await completes('git cherry-pi', 'git cherry-pick ');
    await completes('git worktree-switch ma', 'git worktree-switch main ');
  },
);

test.for(['zsh', 'fish'])('%s: --help works with no man page', async (name, { repo, tmux }) => {
  const { run, terminal } = await openShell(tmux, repo, name);
  expect(await run('git worktree-undo --help')).toBe('0:repo');
  expect(terminal.screen()).toContain('Usage: git worktree-undo');
});

test('nu: the shell is in the worktree however the agent ends', async ({ sandbox, repo, tmux }) => {
  sandbox.program(
    'claude',
    'case $PWD in */fails) exit 7 ;; */killed) kill -KILL $$ ;; esac; echo ready; read -r line',
  );
  const { run, terminal, nextPrompt } = await openShell(tmux, repo, 'nu');
  expect(await run('git worktree-llm fails')).toBe('7:fails');
  expect(await run('git worktree-llm killed')).toBe('137:killed');
  terminal.enter('git worktree-llm stopped');
  await terminal.waitFor(/^ready/m);
  terminal.press('C-c');
  expect(await nextPrompt()).toMatch(/^[1-9]\d*:stopped$/);
});

test('nu: arguments, pipes, cd - and the commands after a move work', async ({ repo, tmux }) => {
  const { run } = await openShell(tmux, repo, 'nu');
  expect(await run('git worktree-create first --json | from json | get branch | save name')).toBe('0:repo');
  expect(await run('git default-branch | save --append name')).toBe('0:repo');
  expect(repo.read('name')).toBe('firstmain\n');
  expect(await run(`git worktree-create 1.10 --description="it's $5"; touch here`)).toBe('0:1.10');
  expect(repo.has('.worktrees/1.10/here')).toBe(true);
  expect(await repo.git('worktree-status', '1.10', '--json')).toContain(`"it's $5"`);
  expect(await run('cd -')).toBe('0:repo');
  expect(await run('git worktree-switch unknown; touch went-on')).toBe('1:repo');
  expect(repo.has('went-on')).toBe(false);
});

test('nu: Tab completes commands, flags and branches', async ({ repo, tmux }) => {
  await repo.git('branch', 'feature/login');
  await repo.git('config', '--global', 'alias.go', '!git worktree-switch');
  const { terminal } = await openShell(tmux, repo, 'nu');
  for (const [typed, whole] of [
    ['git worktree-sw', 'git worktree-switch'],
    ['git worktree-create --ca', 'git worktree-create --carry'],
    ['git worktree-status fe', 'git worktree-status feature/login'],
    ['git go fe', 'git go feature/login'],
  ]) {
    terminal.type(typed);
    await terminal.waitFor(typed);
    terminal.press('Tab');
    await terminal.waitFor(whole);
    terminal.press('C-u');
    await terminal.waitUntilGone(whole);
  }
});

test('nu wraps each command that can move the shell', () => {
  const directory = `${projectRoot}/src/commands`;
  const moving = readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .filter(
      (file) =>
        file.endsWith('.ts') && /\.(carryOnIn|moveTo|arrive)\(/.test(readFileSync(`${directory}/${file}`, 'utf8')),
    )
    .map((file) => file.replace('.ts', '').replace('/', ' '));
  // The list moves the shell only after its dashboard has removed the current worktree, and is mostly piped.
  expect(moving.filter((name) => name !== 'worktree-list').sort()).toEqual(MOVING_COMMANDS);
});

test("entering a worktree sets the terminal's title, if the setting is on", async ({ repo, tmux }) => {
  const { run, terminal } = await openShell(tmux, repo, 'bash', { completion: false });
  await run('git worktree-create first');
  expect(terminal.ask('#{pane_title}')).not.toContain('first');
  await repo.git('config', 'worktree-llm.terminalTitle', 'true');
  await run('git worktree-switch main');
  await run('git worktree-switch first --no-cd');
  expect(terminal.ask('#{pane_title}')).toBe('repo: main');
});
