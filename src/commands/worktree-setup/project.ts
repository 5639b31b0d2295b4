import { Option } from 'clipanion';
import type { ProjectSetupResult } from '../../api/project.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { setUpProject } from '../../setup/project/project-file.ts';

export default class ProjectSetupCommand extends BaseCommand<ProjectSetupResult> {
  static override paths = [['project']];
  static override usage = BaseCommand.Usage({
    description: "Write a first project file for this repository's tools",
    details: `
      Writes \`.config/worktree.toml\` with an install command and a merge check for the tools that it finds: npm, pnpm,
      yarn, bun, uv, poetry, cargo, go, compose, a Taskfile or a Makefile. For the ports in your \`.env\` files it adds an
      \`[env]\` table, which gives each worktree its own, and it points out the ports that are fixed elsewhere. A project
      file that already exists is left alone.`,
    examples: [
      ['See what it would write', 'git worktree-setup project --print'],
      ['Write it', 'git worktree-setup project'],
    ],
  });

  printOnly = Option.Boolean('--print', false, { description: 'Print the file, and change nothing' });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove the file, unless it has been edited' });

  async run(): Promise<ProjectSetupResult> {
    const result = await setUpProject(
      await this.open(),
      this.printOnly ? 'print' : this.uninstall ? 'remove' : 'write',
    );
    if (this.printOnly) this.print(result.text.trimEnd());
    return result;
  }
}
