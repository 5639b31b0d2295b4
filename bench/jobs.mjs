// Each job has a command for us, for the baseline and for each peer that can do it. A command is a list of words, or
// `{ run, cwd, before, after, prints, until }`: `before` and `after` are not timed, `prints` must match the output,
// and `until` stops the clock when it does. A baseline is a list of commands, whose times add up. A job runs in the
// repository `base` and in those that its `also` names. `target` is a ratio to the baseline, and `rivals` to peers.
import { appendFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { queueJobs } from './queue-jobs.mjs';
import { fileAt } from './repository.mjs';

const NODE = ['node', '-e', '0'];

export function jobsFor(scratch, repo) {
  if (repo.size === 'queue') return queueJobs(scratch, repo).map((job) => ({ cwd: repo.main, ...job }));
  return [lookUps, lists, cleanUps, lifeCycle, commits]
    .flatMap((group) => group(scratch, repo))
    .filter(({ also }) => repo.size === 'base' || also?.includes(repo.size))
    .map((job) => ({ cwd: repo.main, ...job }));
}

const agentWorktree = (scratch, ...args) => ['agent-worktree', ...args, '--path-file', join(scratch.path, 'path')];

const inTerminal = (command) => ['script', '-qec', `stty cols 120 rows 50; ${command}`, '/dev/null'];

function lookUps(scratch, { worktrees: [{ branch, path }] }) {
  const nodeAlone = { against: 'Node', baseline: [NODE], target: 1.6 };
  const inBash = (start) => ['bash', '--norc', '-c', `${start}; git rev-parse HEAD; git rev-parse HEAD; :`];
  return [
    {
      name: 'worktree-switch',
      ...nodeAlone,
      also: ['worktrees', 'branches'],
      ours: { run: ['git', 'worktree-switch', branch], prints: path },
      'agent-worktree': agentWorktree(scratch, 'cd', branch),
      worktrunk: ['worktrunk', 'switch', branch],
    },
    {
      name: 'default-branch',
      ...nodeAlone,
      ours: { run: ['git', 'default-branch'], prints: 'main' },
      worktrunk: { run: ['worktrunk', 'config', 'state', 'default-branch'], prints: 'main' },
    },
    {
      name: 'Tab completion',
      ...nodeAlone,
      ours: { run: ['git-worktree--helper', 'complete', 'git worktree-switch ta'], prints: branch },
      worktrunk: {
        run: ['env', 'COMPLETE=bash', '_CLAP_COMPLETE_INDEX=2', 'worktrunk', '--', 'wt', 'switch', 'ta'],
        prints: branch,
      },
    },
    {
      name: 'worktree-status --line',
      cwd: path,
      against: 'Node + git status',
      baseline: [NODE, ['git', 'status', '--porcelain']],
      target: 1.4,
      ours: { run: ['git', 'worktree-status', '--line'], prints: branch },
      worktrunk: { run: ['worktrunk', 'list', 'statusline'], prints: branch },
    },
    {
      name: 'bash: start, and two git commands',
      against: 'without the integration',
      baseline: [inBash(':')],
      noExtraProcess: true,
      ours: inBash('. ~/.bashrc'),
      worktrunk: inBash('eval "$(worktrunk config shell init bash)"'),
    },
  ];
}

function lists(_scratch, { size, main, worktrees }) {
  const paths = [main, ...worktrees.map(({ path }) => path)];
  const statusOfEach = `printf '%s\\0' "$@" | xargs -0 -P ${availableParallelism()} -I {} git -C {} status --porcelain`;
  const prints = worktrees.at(-1).branch;
  const list = {
    slow: size !== 'base',
    against: 'Node + git status in each',
    baseline: [NODE, ['sh', '-c', statusOfEach, 'sh', ...paths]],
    ours: { run: ['git', 'worktree-list'], prints },
    'agent-worktree': { run: ['agent-worktree', 'ls'], prints },
    worktrunk: { run: ['worktrunk', 'list'], prints },
    rivals: { worktrunk: 1 },
  };
  const forget = (tool) => () => rmSync(join(main, '.git', tool, 'cache'), { recursive: true, force: true });
  const firstRow = (command) => ({ run: inTerminal(command), until: 'task-' });
  return [
    {
      name: 'worktree-list, warm',
      ...list,
      also: ['files', 'worktrees', 'branches'],
      target: 1,
    },
    {
      name: 'worktree-list, cold',
      ...list,
      also: ['commits', 'worktrees'],
      ours: { ...list.ours, before: forget('worktree-llm') },
      worktrunk: { ...list.worktrunk, before: forget('wt') },
    },
    {
      name: 'worktree-list, first rows',
      slow: list.slow,
      against: 'Node',
      baseline: [firstRow('node -e 0; echo task-')],
      also: ['worktrees'],
      target: 2.5,
      ours: firstRow('git worktree-list'),
      'agent-worktree': firstRow('agent-worktree ls'),
      worktrunk: firstRow('worktrunk list'),
    },
  ];
}

function lifeCycle(scratch, { size, main }) {
  const run = ([program, ...args]) => scratch.run(program, args, { cwd: main });
  const add = ['git', 'worktree', 'add', '--quiet', '-b', 'trial', '../trial'];
  const create = ['git', 'worktree-create', 'trial'];
  const peerCreate = agentWorktree(scratch, 'new', 'trial');
  const worktrunkCreate = ['worktrunk', 'switch', '--create', 'trial'];
  const after = () => discardTrial(scratch, main);
  /** A second on, git no longer has to read every new file to know that it is unchanged. */
  const madeBy = (command) => () => {
    run(command);
    run(['sleep', '1']);
    run(['git', '-C', trialPath(scratch, main), 'status', '--short']);
  };
  return [
    {
      name: 'worktree-create',
      slow: true,
      against: 'Node + git worktree add',
      baseline: [NODE, { run: add, after }],
      also: ['files', 'worktrees', 'branches'],
      target: 1,
      rivals: { 'agent-worktree': 1, worktrunk: 1 },
      ours: { run: create, after },
      'agent-worktree': { run: peerCreate, after },
      worktrunk: { run: worktrunkCreate, after },
    },
    {
      name: 'worktree-remove',
      slow: true,
      against: 'Node + git worktree remove',
      baseline: [NODE, { before: madeBy(add), run: ['git', 'worktree', 'remove', '../trial'], after }],
      also: ['files'],
      target: size === 'files' ? 0.3 : 0.9,
      ours: { before: madeBy(create), run: ['git', 'worktree-remove', 'trial'], after },
      'agent-worktree': { before: madeBy(peerCreate), run: agentWorktree(scratch, 'rm', 'trial'), after },
      worktrunk: {
        before: madeBy(worktrunkCreate),
        run: ['worktrunk', 'remove', '--no-delete-branch', 'trial'],
        after,
      },
    },
    {
      name: 'worktree-create, from a spare',
      slow: true,
      against: 'git worktree add',
      baseline: [{ run: add, after }],
      also: ['files'],
      target: size === 'files' ? 0.4 : undefined,
      // The run that warms up leaves the first spare.
      ours: { run: ['git', '-c', 'worktree-llm.spare=1', 'worktree-create', 'trial'], after },
      worktrunk: { run: worktrunkCreate, after },
    },
  ];
}

function cleanUps(_scratch, { size }) {
  const prints = size === 'branches' ? 'merged-1' : '';
  return [
    {
      name: 'worktree-clean --dry-run',
      slow: true,
      also: ['branches'],
      against: 'Node + git branch --merged',
      baseline: [NODE, ['git', 'branch', '--merged']],
      target: size === 'branches' ? 5 : undefined,
      ours: { run: ['git', 'worktree-clean', '--dry-run'], prints },
      'agent-worktree': ['agent-worktree', 'clean', '--dry-run'],
      worktrunk: { run: ['worktrunk', 'step', 'prune', '--dry-run', '--min-age', '0s'], prints },
    },
  ];
}

function commits(scratch, { size, main, worktrees: [{ path }] }) {
  const before = () => {
    appendFileSync(join(path, fileAt(100)), `export const added${Date.now()} = 1;\n`);
    scratch.run('git', ['add', fileAt(100)], { cwd: path });
  };
  // Without a terminal, aicommits prints its message and commits nothing.
  const commit = (command) => ({
    before,
    run: inTerminal(command),
    prints: 'Add a constant',
    after: () => scratch.run('git', ['diff', '--cached', '--quiet'], { cwd: path }),
  });
  const loopTarget = size === 'base' ? 0.9 : 1;
  const loop = (enter, land) => ({
    run: ['sh', '-ec', `${enter}; echo $$ >>${fileAt(4000)}; git commit -qam 'Add a line'; ${land}`],
    after: () => discardTrial(scratch, main),
  });
  return [
    {
      name: 'commit-llm',
      cwd: path,
      against: 'Node + git commit',
      baseline: [NODE, commit("git commit -m 'Add a constant'")],
      rivals: { aicommits: 0.5 },
      ours: commit('git commit-llm'),
      aicommits: commit('aicommits --yes'),
      worktrunk: commit('worktrunk step commit --stage none'),
    },
    {
      name: 'create, edit, commit, merge, remove',
      slow: true,
      against: 'git alone',
      baseline: [
        loop(
          'git worktree add -q -b trial ../trial; cd ../trial',
          'cd ../main; git merge -q trial; git worktree remove ../trial',
        ),
      ],
      also: ['files', 'commits', 'worktrees', 'branches'],
      rivals: { 'agent-worktree': loopTarget, worktrunk: loopTarget },
      ours: loop('cd "$(git worktree-create trial)"', 'git worktree-merge'),
      'agent-worktree': loop(
        'agent-worktree new trial --path-file ~/path; cd "$(cat ~/path)"',
        'agent-worktree merge --delete --path-file ~/path',
      ),
      worktrunk: loop('worktrunk switch --create trial; cd ../main.trial', 'worktrunk merge'),
    },
  ];
}

function trialPath(scratch, main) {
  return /^worktree (.*)\n.*\nbranch refs\/heads\/trial$/m.exec(
    scratch.run('git', ['worktree', 'list', '--porcelain'], { cwd: main }),
  )?.[1];
}

function discardTrial(scratch, main) {
  const path = trialPath(scratch, main);
  if (path) scratch.run('git', ['worktree', 'remove', '--force', path], { cwd: main });
  scratch.run('git', ['update-ref', '-d', 'refs/heads/trial'], { cwd: main });
}
