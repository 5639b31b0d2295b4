import { Option } from 'clipanion';
import type { CommitResult } from '../api/commit.ts';
import { HookedCommand } from '../cli/base-command.ts';
import { commitChanges } from '../commit-llm/commit.ts';
import { listed, printable } from '../core/text.ts';

export default class CommitCommand extends HookedCommand<CommitResult> {
  static override passthrough = 'git commit flags';
  static override rest = ['hint'];
  static override usage = HookedCommand.Usage({
    description: 'Commit with a message that is written for you',
    details: `
      Commits what is staged. If nothing is staged, it commits all changes, except new files that look like secrets.
      The message is written from the diff, in the style of the history. Add a hint to say why you made the change.

      The real \`git commit\` runs, with your hooks and signing. If the model or a hook fails, nothing is committed and
      the index is as it was. \`git worktree-undo\` takes a commit back.`,
    examples: [
      ['Commit, with no set-up', 'git commit-llm'],
      ['Give the reason for the change', 'git commit-llm "the old limit broke large uploads"'],
      ['See how a mixed change would be split', 'git commit-llm --split --dry-run'],
      ["Use git's own flags", 'git commit-llm -- --signoff --no-verify'],
    ],
  });

  edit = Option.Boolean('-e,--edit', false, { description: 'Open the message in your editor first' });
  amend = Option.Boolean('--amend', false, {
    description: 'Add what is staged to the last commit, and bring its message up to date',
  });
  split = Option.Boolean('--split', false, { description: 'Make several commits of a mixed change' });
  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Print the message, and change nothing' });
  model = Option.String('--model', { description: '<model> Use this model instead of the `model` setting' });
  hint = Option.Rest();

  async run(): Promise<CommitResult> {
    const { edit, amend, split, dryRun, model, passthrough: gitFlags } = this;
    const request = { hint: this.hint.join(' '), edit, amend, split, dryRun, model, gitFlags };
    const context = await this.open();
    const result = await commitChanges(context, request);
    if (!result.dry_run) return result;
    for (const [index, { message, files }] of result.commits.entries()) {
      this.report.info(`Would commit ${listed(files)}`);
      this.print(`${index > 0 ? '\n' : ''}${printable(message)}`);
    }
    return result;
  }
}
