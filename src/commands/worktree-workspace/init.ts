import { Option } from 'clipanion';
import type { WorkspaceBuildResult } from '../../api/workspace.ts';
import { BaseCommand } from '../../cli/command.ts';

export default class InitWorkspaceCommand extends BaseCommand<WorkspaceBuildResult> {
  static override paths = [['init']];
  static override rest = ['repository'];
  static override usage = BaseCommand.Usage({
    description: 'Build a workspace of several repositories in this directory',
    details: `
      Clones what the arguments and \`workspace.yaml\` name (URLs, paths, or \`owner/repo\` for GitHub) into
      \`repositories/<name>/main\` and \`deps/<name>\`, makes \`docs/\`, \`tasks/\` and an ignored \`sketch/\`, and describes
      them to agents in \`AGENTS.md\`. One failed clone does not stop the rest, and a second run makes only what is missing.`,
    examples: [
      ['Start from two repositories', 'git worktree-workspace init ../api ../web'],
      ['Make whatever workspace.yaml names that is missing', 'git worktree-workspace init'],
    ],
  });

  repositories = Option.Rest();

  async run(): Promise<WorkspaceBuildResult> {
    const { initWorkspace } = await import('../../workspace/build/build.ts');
    const additions = this.repositories.map((url) => ({ section: 'repositories' as const, url }));
    const built = await initWorkspace(this.invocation, additions);
    if (built.failures.length > 0) this.exitStatus = 1;
    else this.report.hint('To start a task in every repository, run git worktree-workspace create <branch>');
    return built;
  }
}
