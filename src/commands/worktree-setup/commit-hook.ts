import { Option } from 'clipanion';
import type { CommitHookResult } from '../../api/commit.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { HOOK_SCRIPT, hookPath, setCommitHook } from '../../commit-llm/prepare-commit-msg.ts';
import { strong } from '../../core/text.ts';
import { hasMarkedBlock } from '../../core/user-files/marked-block.ts';

export default class CommitHookCommand extends BaseCommand<CommitHookResult> {
  static override paths = [['commit-hook']];
  static override usage = BaseCommand.Usage({
    description: 'Make plain git commit open with a drafted message',
    details: `
      Adds three lines to this repository's \`prepare-commit-msg\` hook, wherever git or husky keeps it. A commit with
      \`-m\`, an amend and a merge keep their messages. If the model fails, the editor opens as it always did.`,
    examples: [
      ['Install the hook', 'git worktree-setup commit-hook'],
      ['Remove it', 'git worktree-setup commit-hook --uninstall'],
    ],
  });

  printOnly = Option.Boolean('--print', false, { description: "Print the hook's lines, and change nothing" });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Take the lines out again' });

  async run(): Promise<CommitHookResult> {
    const context = await this.open();
    if (this.printOnly) {
      const path = await hookPath(context);
      this.print(HOOK_SCRIPT);
      return { path, installed: hasMarkedBlock(path), changed: false, script: HOOK_SCRIPT };
    }
    const result = await setCommitHook(context, !this.uninstall);
    const place = strong(result.path);
    if (result.changed)
      this.report.done(`${this.uninstall ? 'Removed' : 'Added'} the lines that draft a message, in ${place}`);
    else this.report.info(`The draft is ${this.uninstall ? 'not' : 'already'} in ${place}`);
    return result;
  }
}
