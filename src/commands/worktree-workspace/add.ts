import { Option } from 'clipanion';
import type { WorkspaceBuildResult } from '../../api/workspace.ts';
import { HookedCommand } from '../../cli/base-command.ts';
import { buildWorkspace } from '../../workspace/init/init.ts';
import { requireWorkspace } from '../../workspace/layout.ts';

export default class AddToWorkspaceCommand extends HookedCommand<WorkspaceBuildResult> {
  static override paths = [['add']];
  static override usage = HookedCommand.Usage({
    description: 'Add a repository to the workspace, and clone it',
    details: 'The repository is added at the end of its list in `workspace.yaml`. Your comments in that file stay.',
    examples: [
      ['Add a repository to work in', 'git worktree-workspace add ../billing'],
      ['Add one to read, at a tag', 'git worktree-workspace add --dep --ref v1.0 ../library'],
    ],
  });

  dep = Option.Boolean('--dep', false, { description: 'Clone it into deps/, to be read and not changed' });
  name = Option.String('--name', { description: "<name> Its directory's name; otherwise the repository's" });
  ref = Option.String('--ref', {
    description: '<name> The branch that work merges into; for a dep, any branch, tag or commit',
  });
  description = Option.String('--description', { description: '<text> What to tell agents about it' });
  url = Option.String({ name: 'repository' });

  async run(): Promise<WorkspaceBuildResult> {
    const { dep, url, name, ref, description } = this;
    const addition = { section: dep ? 'deps' : 'repositories', url, name, ref, description } as const;
    const built = await buildWorkspace(this.invocation, requireWorkspace(this.host.cwd), [addition]);
    if (built.failures.length > 0) this.exitStatus = 1;
    return built;
  }
}
