import { Option } from 'clipanion';
import type { CloneResult } from '../api/workspace.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { cloneBare } from '../workspace/bare-clone.ts';

export default class CloneCommand extends BaseCommand<CloneResult> {
  static override oldLetters = { '-b': '--branch' };
  static override usage = BaseCommand.Usage({
    description: 'Clone with a directory for each branch',
    details: `
      The repository goes in \`<dir>/.bare\`, and the default branch's worktree in \`<dir>/<branch>\`. Later worktrees go
      beside that one. Fetch, pull and push work as usual, which they do not after \`git clone --bare\`.

      \`<url>\` may also be a path, or \`owner/repo\` for GitHub.`,
    examples: [['Clone a neighbouring repository into shop/', 'git worktree-clone ../shop.git shop']],
  });

  branch = Option.String('--branch', {
    description: "<branch> Check out this branch in place of the remote's default",
  });
  depth = Option.String('--depth', { description: '<n> Fetch only the last n commits of each branch' });
  filter = Option.String('--filter', { description: '<filter> Make a partial clone, such as with blob:none' });
  url = Option.String({ name: 'url' });
  directory = Option.String({ name: 'dir', required: false });

  async run(): Promise<CloneResult> {
    const { url, directory, branch, depth, filter } = this;
    const cloned = await cloneBare(this.invocation, { url, directory, branch, depth, filter });
    this.moveTo(cloned.path);
    return cloned;
  }
}
