import { Option } from 'clipanion';
import { NO_PARTS, setUpAgent } from '../../agents/install/agent.ts';
import { requireKnownAgent } from '../../agents/known.ts';
import type { SetupAgentResult } from '../../api/agents.ts';
import { BaseCommand } from '../../cli/base-command.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';

export default class SetupAgentCommand extends BaseCommand<SetupAgentResult> {
  static override paths = [['agent']];

  static override usage = BaseCommand.Usage({
    description: "Show an agent's state in the list, and tell the agent what its worktree is for",
    details: `
      The agent is claude, codex, gemini or opencode. This command adds hooks to the agent's user settings, or a plugin
      for OpenCode, and leaves the rest of the file as it was. It is safe to repeat, and worth repeating after an upgrade.

      \`--skills\` and \`--worktrees\` stay on once given. \`--no-skills\` and \`--no-worktrees\` take each out again.`,
    examples: [
      ["Show Claude Code's state in git worktree-list", 'git worktree-setup agent claude'],
      ['Also teach it these commands, and make its worktrees', 'git worktree-setup agent claude --skills --worktrees'],
      ['See the hooks without adding them', 'git worktree-setup agent codex --print'],
      ['Take all of it out again', 'git worktree-setup agent claude --uninstall'],
    ],
  });

  skills = Option.Boolean('--skills', { description: 'Also install skills that teach the agent these commands' });
  worktrees = Option.Boolean('--worktrees', { description: "Also make and remove Claude Code's own worktrees" });
  printOnly = Option.Boolean('--print', false, { description: 'Print the hooks, and change nothing' });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove the hooks and the skills' });

  agent = Option.String();

  async run(): Promise<SetupAgentResult> {
    const { skills, worktrees } = this;
    const agent = requireKnownAgent(this.agent);
    if (worktrees && agent !== 'claude')
      throw new Failure('usage', `Only claude has hooks for ${strong('--worktrees')}`, { hint: 'Leave it out' });

    const parts = this.uninstall ? NO_PARTS : { hooks: true, skills, worktrees };
    const result = setUpAgent(this.invocation, agent, parts, this.printOnly);
    if (result.text) this.print(result.text);
    return result;
  }
}
