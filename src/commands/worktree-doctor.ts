import { Option } from 'clipanion';
import type { DoctorResult } from '../api/worktree.ts';
import { BaseCommand } from '../cli/command.ts';
import { CD_FILE_VARIABLE } from '../cli/host.ts';
import { printable } from '../core/text.ts';
import { diagnose } from '../setup/doctor.ts';
import { colorsFor } from '../terminal/toolkit/style.ts';
import { alignColumns } from '../terminal/toolkit/table.ts';

export default class DoctorCommand extends BaseCommand<DoctorResult> {
  static override usage = BaseCommand.Usage({
    description: 'Check the installation, show the settings, and find what a crash left behind',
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
    const result = await diagnose(this.invocation, { fix: this.fix, shellLoaded: !!process.env[CD_FILE_VARIABLE] });
    const { bold, dim, green, red, yellow } = colorsFor(1, this.host.env);
    const marks = { ok: green('✓'), fixed: green('✓'), note: yellow('!'), problem: red('✗') };
    const oneLine = (text: string): string => printable(text).replace(/\s*\n\s*/g, ' ');
    const checks = result.checks.flatMap(({ name, status, message, hint }) => [
      [`${marks[status]} ${bold(name)}`, `${status === 'fixed' ? 'Fixed: ' : ''}${oneLine(message)}`],
      ...(hint ? [['', dim(`→ ${oneLine(hint)}`)]] : []),
    ]);
    const settings = result.settings.map(({ key, value, origin }) => [
      oneLine(key),
      oneLine(value ?? '-'),
      dim(oneLine(origin)),
    ]);
    this.print([...alignColumns(checks), '', ...alignColumns(settings)].join('\n'));
    if (result.checks.some(({ status }) => status === 'problem')) this.exitStatus = 1;
    return result;
  }
}
