import type { DefaultBranchResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/base-command.ts';

export default class DefaultBranchCommand extends BaseCommand<DefaultBranchResult> {
  static override usage = BaseCommand.Usage({
    description: 'Print the default branch',
    details: `
      The answer comes from local facts, with no network: the remote's HEAD, a bare repository's HEAD,
      \`init.defaultBranch\`, the usual names (main, master, trunk, develop), then the branch the repository began on.`,
    examples: [['See what this branch adds', 'git log --oneline "$(git default-branch)"..']],
  });

  async run(): Promise<DefaultBranchResult> {
    const { repo } = await this.open('read');
    const branch = await repo.defaultBranch();
    this.print(branch);
    return { branch };
  }
}
