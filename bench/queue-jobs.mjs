// Merges that are started together. The peers have no queue, so theirs run one after another.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function queueJobs(scratch, { main }) {
  const git = (cwd, ...args) => scratch.run('git', args, { cwd });
  let round = 0;
  /** Makes `count` worktrees with a commit each, then times `merge` in all of them. */
  const merges = (count, merge) => ({
    before: () => {
      round++;
      for (let index = 0; index < count; index++) {
        const path = git(main, '-c', 'worktree-llm.path=../waiting/{{ branch }}', 'worktree-create', `merge-${index}`);
        writeFileSync(join(path, `${round}-${index}.txt`), `${index}\n`);
        git(path, 'add', '--all');
        git(path, 'commit', '--quiet', '-m', `Add file ${index}`);
      }
    },
    run: ['sh', '-ec', `for path in ../waiting/*; do (cd "$path"; ${merge}; done; wait`],
    after: () => {
      const left = git(main, 'branch', '--list', 'merge-*');
      if (left) throw new Error(`These did not land:\n${left}`);
    },
  });
  const ours = (count, settings = '') => merges(count, `git ${settings} worktree-merge --delete-branch) & :`);
  const worktrunk = (count, settings = '') => merges(count, `worktrunk ${settings} merge)`);
  const check = `-c worktree-llm.hook.pre-merge='sleep 1'`;
  return [
    {
      name: '16 merges with a 1-second check, in batches',
      mostRuns: 3,
      against: 'one check each',
      baseline: [ours(16, check)],
      ours: ours(16, `${check} -c worktree-llm.mergeBatch=16`),
      worktrunk: worktrunk(16, `--config-set 'pre-merge="sleep 1"'`),
    },
    {
      name: '100 merges started together',
      mostRuns: 3,
      against: 'ten times the time of 10',
      baseline: [ours(10)],
      baselineScale: 10,
      target: 1.5,
      ours: ours(100),
      worktrunk: worktrunk(100),
    },
  ];
}
