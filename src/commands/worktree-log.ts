import { Option } from 'clipanion';
import type { LogResult } from '../api/worktree.ts';
import { numberOf } from '../cli/arguments/values.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { listed, printable, shortAge } from '../core/text.ts';
import { repositoryName } from '../state/repositories.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { alignColumns } from '../terminal/toolkit/table.ts';
import { clonesAround } from '../workspace/layout.ts';
import { listOperations } from '../worktree/undo/log.ts';

export default class LogCommand extends BaseCommand<LogResult> {
  static override oldLetters = { '-n': '--max-count' };
  static override usage = BaseCommand.Usage({
    description: 'List the operations that can be undone',
    details: `
      The newest operation comes first. With a branch, only its operations and the merges into it are listed.
      An operation is kept for as many days as the setting \`keepDays\` says.

      With \`--all-repos\`, and at the top of a workspace, each line starts with its repository.`,
    examples: [
      ['See the last five', 'git worktree-log --max-count 5'],
      ["See a branch's since yesterday", 'git worktree-log login --since yesterday'],
      ["See today's in every repository", 'git worktree-log --all-repos --since today'],
    ],
  });

  since = Option.String('--since', { description: '<time> Only later ones: 2h, 3 days ago, yesterday or a date' });
  most = Option.String('--max-count', { description: '<count> No more than this many' });
  allRepos = Option.Boolean('--all-repos', false, {
    description: 'Cover every repository in which a command has been run',
  });
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<LogResult> {
    const filter = { branch: this.branch, since: this.since, most: numberOf('--max-count', this.most) };
    const scope = { allRepos: this.allRepos, clones: clonesAround(this.host.cwd) };
    const { operations, unknownBranch } = await listOperations(this.invocation, scope, filter);
    const { bold, dim, yellow } = colorsFor(1, this.host.env);
    const rows = operations.map(({ operation, time, kind, branches, target, status, repo }) => [
      ...(repo ? [printable(repositoryName(repo))] : []),
      yellow(operation),
      dim(shortAge(Date.now() - Date.parse(time))),
      kind,
      printable(`${listed(branches)}${target ? ` → ${target}` : ''}`),
      status === 'done' ? '' : bold(status.replace('_', ' ')),
    ]);
    for (const line of alignColumns(rows)) this.print(line);
    if (rows.length === 0) this.report.info('No operations');
    if (unknownBranch) {
      const { similar } = unknownBranch;
      const next =
        similar.length > 0 ? `Did you mean ${listed(similar, 3)}?` : 'To see every operation, run git worktree-log';
      this.report.hint(`There is no branch ${this.branch}, and no operation names it. ${next}`);
    }
    return { operations };
  }
}
