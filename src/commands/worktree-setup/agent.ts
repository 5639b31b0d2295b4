import { Option } from 'clipanion';
import { isKnownAgent, KNOWN_AGENTS } from '../../agents/known.ts';
import type { SetupAgentResult } from '../../api/agents.ts';
import { BaseCommand } from '../../cli/command.ts';
import { Failure } from '../../core/failure.ts';
import { strong } from '../../core/text.ts';

export default class SetupAgentCommand extends BaseCommand<SetupAgentResult> {
  static override paths = [['agent']];

  static override usage = BaseCommand.Usage({
    description: 'Have an agent report whether it is busy, waiting or done',
    details: `
      The agent is claude, codex, gemini or opencode. This adds hooks to its user settings (for OpenCode, a plugin) and
      leaves the rest of the file as it was. It is safe to repeat.

      \`--skills\` and \`--worktrees\` stay on once given; \`--no-skills\` and \`--no-worktrees\` take each out again.`,
    examples: [
      ["Show Claude Code's state in git worktree-list", 'git worktree-setup agent claude'],
      [
        'Also teach it our commands, and let us make its worktrees',
        'git worktree-setup agent claude --skills --worktrees',
      ],
      ['See the hooks without adding them', 'git worktree-setup agent codex --print'],
      ['Take all of it out again', 'git worktree-setup agent claude --uninstall'],
    ],
  });

  skills = Option.Boolean('--skills', { description: 'Also install skills that teach the agent our commands' });
  worktrees = Option.Boolean('--worktrees', { description: "Also make and remove Claude Code's own worktrees" });
  printOnly = Option.Boolean('--print', false, { description: 'Print the hooks, and change nothing' });
  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove our hooks and skills' });

  agent = Option.String();

  async run(): Promise<SetupAgentResult> {
    const { agent, skills, worktrees } = this;
    if (!isKnownAgent(agent)) {
      const hint = `Choose one of ${KNOWN_AGENTS.join(', ')}. Any other counts as busy while git worktree-llm runs it`;
      throw new Failure('usage', `There are no hooks for ${strong(agent)}`, { hint });
    }
    if (worktrees && agent !== 'claude')
      throw new Failure('usage', `Only claude has hooks for ${strong('--worktrees')}`, { hint: 'Leave it out' });

    const { setUpAgent } = await import('../../agents/install/agent.ts');
    const parts = this.uninstall
      ? { hooks: false, skills: false, worktrees: false }
      : { hooks: true, skills, worktrees };
    const result = setUpAgent(this.invocation, agent, parts, this.printOnly);
    if (result.text) this.print(result.text);
    return result;
  }
}
