import { Option } from 'clipanion';
import type { WorkspaceCreateResult } from '../../api/workspace.ts';
import { CreatingCommand } from '../../cli/entering.ts';

export default class WorkspaceCreateCommand extends CreatingCommand<WorkspaceCreateResult> {
  static override paths = [['create']];
  static override usage = CreatingCommand.Usage({
    description: "Make a branch's worktree in every repository",
    details: `
      Each is made as by \`git worktree-create\` in the repository's \`main\`, at \`repositories/<name>/worktrees/<branch>\`,
      and its path is printed. One failure does not stop the rest, and a second run completes it.`,
    examples: [['Start a task', "git worktree-workspace create feature --description 'Add coupons'"]],
  });

  branch = Option.String({ name: 'branch' });

  async run(): Promise<WorkspaceCreateResult> {
    const { createEverywhere } = await import('../../workspace/branches/create-remove.ts');
    const created = await createEverywhere(this.invocation, this.optionsFor(this.branch));
    for (const { path } of created.repositories) this.print(path);
    if (created.failures.length > 0) this.exitStatus = 1;
    return created;
  }
}
