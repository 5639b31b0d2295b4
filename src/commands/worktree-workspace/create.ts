import { Option } from 'clipanion';
import type { WorkspaceCreateResult } from '../../api/workspace.ts';
import { CreatingCommand } from '../../cli/switching-command.ts';
import { createEverywhere } from '../../workspace/branches/create.ts';

export default class WorkspaceCreateCommand extends CreatingCommand<WorkspaceCreateResult> {
  static override paths = [['create']];
  static override usage = CreatingCommand.Usage({
    description: "Make a branch's worktree in every repository",
    details: `
      This runs \`git worktree-create\` in each repository, and prints the paths. The worktrees go in
      \`repositories/<name>/worktrees/<branch>\`. One failure does not stop the rest, and a second run makes what is missing.`,
    examples: [['Start a task', "git worktree-workspace create feature --description 'Add coupons'"]],
  });

  branch = Option.String({ name: 'branch' });

  async run(): Promise<WorkspaceCreateResult> {
    const created = await createEverywhere(this.invocation, this.optionsFor(this.branch));
    for (const { path } of created.repositories) this.print(path);
    if (created.failures.length > 0) this.exitStatus = 1;
    return created;
  }
}
