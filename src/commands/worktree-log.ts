import { Option } from 'clipanion';
import type { LogResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/command.ts';
import { listed, printable, shortAge } from '../core/text.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { alignColumns } from '../terminal/toolkit/table.ts';
import { listOperations } from '../worktree/undo/log.ts';

export default class LogCommand extends BaseCommand<LogResult> {
  static override usage = BaseCommand.Usage({
    description: 'List the operations that git worktree-undo can reverse',
    details: 'The newest comes first. Each is kept for `keepDays`.',
    examples: [
      ['See the last five', 'git worktree-log -n 5'],
      ["See a branch's since yesterday", 'git worktree-log --branch login --since yesterday'],
    ],
  });

  branch = Option.String('--branch', { description: '<branch> Only those of this branch, and merges into it' });
  since = Option.String('--since', { description: '<time> Only later ones: 2h, 3 days ago, yesterday or a date' });
  most = Option.String('-n,--max-count', { description: '<count> No more than this many' });

  async run(): Promise<LogResult> {
    const filter = { branch: this.branch, since: this.since, most: this.numberOf('-n', this.most) };
    const operations = await listOperations(await this.open(), filter);
    const { bold, dim, yellow } = colorsFor(1, this.host.env);
    const rows = operations.map(({ operation, time, kind, branches, target, status }) => [
      yellow(operation),
      dim(shortAge(Date.now() - Date.parse(time))),
      kind,
      printable(`${listed(branches)}${target ? ` → ${target}` : ''}`),
      status === 'done' ? '' : bold(status.replace('_', ' ')),
    ]);
    for (const line of alignColumns(rows)) this.print(line);
    if (rows.length === 0) this.report.info('No operations');
    return { operations };
  }
}
