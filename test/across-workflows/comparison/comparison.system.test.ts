// Plays the same random day with our commands and with plain git. The clock is the same in both worlds, so even the
// ids of the commits must agree. For a longer search: SEED=7 RUNS=200 npx vitest run comparison
import fc from 'fast-check';
import { expect, test } from '../../support/sandbox.ts';
import { expectSound } from '../../worktree/support.ts';
import { days, shapes } from './days.ts';

const SCRIPTS = ['repository', 'people', 'plain'].map((name) => `. "${import.meta.dirname}/${name}.sh"`).join('\n');

class World {
  constructor(sandbox, name, shape) {
    const root = sandbox.root.at(name);
    const isBare = shape.includes('bare');
    this.root = root;
    this.main = root.at(isBare ? 'project/main' : 'project');
    this.worktrees = root.at(isBare ? 'project' : 'project/.worktrees');
    this.env = {
      SHAPE: shape,
      WORLD: root.path,
      MAIN: this.main.path,
      WORKTREES: this.worktrees.path,
      LIBRARY: sandbox.root.at('library').path,
      REMOTE: shape.includes('fork') ? 'upstream' : 'origin',
    };
  }

  checkout(branch) {
    return branch === 'main' ? this.main : this.worktrees.at(branch);
  }

  shell(script, directory = this.main, FLAGS = '') {
    return directory.run('bash', ['-ec', `${SCRIPTS}\n${script}`], { env: { ...this.env, FLAGS } });
  }

  async must(script, directory = this.main) {
    const { status, stdout, stderr } = await this.shell(script, directory);
    expect(status, `${script}\n${stderr}`).toBe(0);
    return stdout;
  }
}

function setClock({ env }, step) {
  const date = `${1_700_000_000 + step * 60} +0000`;
  Object.assign(env, { STEP: String(step), GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
}

async function makeWorlds(sandbox, shape) {
  const { root } = sandbox;
  sandbox.use('seq', 'find', 'xargs', 'cksum', 'git-lfs');
  setClock(sandbox, 0);
  await root.git('config', '--global', 'protocol.file.allow', 'always');
  await root.git('config', '--global', 'worktree-llm.model', '!echo "Work on step $STEP"');
  await root.git('config', '--global', 'worktree-llm.mergeBatch', '4');
  await root.git('config', '--global', 'worktree-llm.hook.pre-merge', 'true');
  if (shape.includes('crlf')) await root.git('config', '--global', 'core.autocrlf', 'true');
  if (shape.includes('lfs')) await root.git('lfs', 'install', '--skip-repo');
  const worlds = ['ours', 'plain'].map((name) => new World(sandbox, name, shape));
  await worlds[0].must('if is submodules; then make_library "$LIBRARY"; fi', root);
  await Promise.all(worlds.map((world) => world.must('make_world', root)));
  return worlds;
}

/** Runs one of our commands to its end, through its conflicts. Returns the status that plain.sh should agree on. */
async function runOurs(ours, { command, branches, flags, resolves }, transcript) {
  const run = async (...args) => {
    const { status, stderr } = await ours.main.attempt(`worktree-${command}`, ...args);
    transcript.push(`$ ${command} ${args.join(' ')}\n${stderr}`);
    expect(stderr).not.toContain('fault in git-worktree-llm');
    return status;
  };
  let status = await run(...branches, ...flags.split(' ').filter(Boolean));
  const paused = async () => {
    const script = 'for b in a b c; do git -C "$WORKTREES/$b" rev-parse -q --verify REBASE_HEAD >&2 && echo $b; done';
    const { stdout } = await ours.shell(`${script} || true`);
    const stopped = stdout.split('\n').filter(Boolean);
    const isDetached = async (name) => (await ours.checkout(name).git('branch', '--show-current')) === '';
    return (await Promise.all(stopped.map(isDetached))).flatMap((is, index) => (is ? stopped[index] : []));
  };
  for (let stopped = await paused(), turn = 0; stopped.length > 0; stopped = await paused(), turn++) {
    expect(turn).toBeLessThan(30);
    const which = command === 'merge' ? [stopped[0]] : [];
    if (!resolves) await run(...which, '--abort');
    else {
      for (const name of stopped) await ours.must('resolve_conflicts', ours.checkout(name));
      status = await run(...which, '--continue');
    }
  }
  return status;
}

async function operationsOf({ main }) {
  return (await main.json('worktree-log')).operations.map(({ operation }) => operation);
}

/** Leaves out what the shape rules out, or plain.sh does not play. */
function possible(action, shape) {
  const flags = action.command === 'clean' ? '--yes' : action.flags;
  const pushes = flags.includes('--push') && !shape.includes('local');
  return {
    ...action,
    flags: pushes ? flags : flags.replace('--push', ''),
    undone: action.undone && !pushes,
    resolves: action.resolves && action.branches.length < 2,
  };
}

async function playCommand([ours, plain], action, transcript) {
  const { command, branches, flags, resolves, undone } = action;
  // A squash that is given up keeps a commit whose message was written offline, which plain.sh cannot know.
  for (const branch of flags.includes('--squash') && !resolves ? branches : [])
    await Promise.all([ours, plain].map((world) => world.must('commit_all', world.checkout(branch))));
  const earlier = undone ? await operationsOf(ours) : [];
  const status = await runOurs(ours, action, transcript);
  if (undone) {
    await undoSince(ours, earlier, transcript);
    if (command === 'sync') await plain.must('fetch');
    return;
  }
  const script = `${branches.length > 1 ? 'merge_several' : command} ${branches.join(' ')}`;
  const expected = await plain.shell(script, plain.main, `${flags} ${resolves ? 'resolve' : ''}`);
  if (expected.stderr) transcript.push(`(plain git: ${expected.stderr.replace(/^hint: .*\n/gm, '')})`);
  expect(status).toBe(expected.status);
}

/** The members of a batch land together, so undo gets a second round for those that lay under another. */
async function undoSince(ours, earlier, transcript) {
  let left = (await operationsOf(ours)).filter((id) => !earlier.includes(id));
  for (let round = left.length; round > 0; round--) {
    const blocked = [];
    for (const id of left) {
      const { status, stderr } = await ours.main.attempt('worktree-undo', id);
      transcript.push(`$ undo\n${stderr}`);
      if (status !== 0) blocked.push(id);
    }
    left = blocked;
  }
}

async function play(worlds, shape, day, transcript) {
  const [ours, plain] = worlds;
  for (const [index, action] of day.entries()) {
    setClock(ours.main.sandbox, index + 1);
    for (const branch of action.branches ?? [action.branch]) {
      if (plain.checkout(branch).has()) continue;
      transcript.push(`$ create ${branch}`);
      await Promise.all([ours.main.git('worktree-create', branch), plain.must(`create ${branch}`)]);
    }
    if (action.script) {
      transcript.push(`$ in ${action.branch}: ${action.script}`);
      await Promise.all(worlds.map((world) => world.must(action.script, world.checkout(action.branch))));
    } else await playCommand(worlds, possible(action, shape), transcript);
    if (action.script && index < day.length - 1) continue;
    const [actual, expected] = await Promise.all(worlds.map((world) => world.must('show_world')));
    expect(actual).toBe(expected);
  }
  await expectSound(ours.main);
}

const { SEED = '1', RUNS = '6' } = process.env;
const samples = fc.sample(fc.tuple(shapes, days), { seed: Number(SEED), numRuns: Number(RUNS), unbiased: true });

test.for(samples.map(([shape, day], number) => ({ number, shape, day })))(
  'day $number ends as it does with plain git, in a repository that is $shape',
  { timeout: 600_000 },
  async ({ shape, day }, { sandbox }) => {
    const transcript = [];
    await play(await makeWorlds(sandbox, shape), shape, day, transcript).catch((error) => {
      error.message += `\n${transcript.join('\n')}`;
      throw error;
    });
  },
);
