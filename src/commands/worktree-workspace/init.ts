import { Option } from 'clipanion';
import type { WorkspaceBuildResult } from '../../api/workspace.ts';
import { HookedCommand } from '../../cli/base-command.ts';
import { initWorkspace } from '../../workspace/init/init.ts';

export default class InitWorkspaceCommand extends HookedCommand<WorkspaceBuildResult> {
  static override paths = [['init']];
  static override rest = ['repository'];
  static override usage = HookedCommand.Usage({
    description: 'Build a workspace of several repositories in this directory',
    details: `
      A repository is named by a URL, a path, or \`owner/repo\` for GitHub. Each one is written to \`workspace.yaml\` and
      cloned into \`repositories/<name>/main\`. The command also clones the deps and makes the worktrees that the file
      lists, creates \`docs/\`, \`tasks/\` and \`sketch/\`, and describes the workspace to agents in \`AGENTS.md\`.

      One failure does not stop the rest, and a second run makes only what is missing.`,
    examples: [
      ['Start from two repositories', 'git worktree-workspace init ../api ../web'],
      ['Make whatever workspace.yaml names that is missing', 'git worktree-workspace init'],
    ],
  });

  repositories = Option.Rest();

  async run(): Promise<WorkspaceBuildResult> {
    const additions = this.repositories.map((url) => ({ section: 'repositories' as const, url }));
    const built = await initWorkspace(this.invocation, additions);
    if (built.failures.length > 0) this.exitStatus = 1;
    else this.report.hint('To start a task in every repository, run git worktree-workspace create <branch>');
    return built;
  }
}
