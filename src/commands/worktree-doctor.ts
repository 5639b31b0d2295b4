import { Option } from 'clipanion';
import type { DoctorResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/base-command.ts';
import { hasShellIntegration } from '../cli/change-directory.ts';
import { runDoctor } from '../setup/doctor.ts';
import { doctorPage } from '../terminal/views/doctor.ts';

export default class DoctorCommand extends BaseCommand<DoctorResult> {
  static override usage = BaseCommand.Usage({
    description: 'Check the installation, and repair after a crash',
    details: `
      It checks git, Node, the shell integration, the model and the agent, without calling the model or the agent.
      The exit status is 1 while there is a problem.

      \`--fix\` finishes or takes back interrupted work, mends worktrees after the repository was moved, and sets damaged
      state aside. It discards none of your work.`,
    examples: [
      ['See that all is well', 'git worktree-doctor'],
      ['Repair after a crash', 'git worktree-doctor --fix'],
    ],
  });

  fix = Option.Boolean('--fix', false, { description: 'Repair the leftovers' });

  async run(): Promise<DoctorResult> {
    const result = await runDoctor(this.invocation, { fix: this.fix, shellLoaded: hasShellIntegration() });
    this.print(doctorPage(result, this.host));
    if (result.checks.some(({ status }) => status === 'problem')) this.exitStatus = 1;
    return result;
  }
}
