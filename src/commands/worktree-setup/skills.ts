import { Option } from 'clipanion';
import { setUpProjectSkills } from '../../agents/install/skills.ts';
import { KNOWN_AGENTS, requireKnownAgent } from '../../agents/known.ts';
import type { SetupSkillsResult } from '../../api/agents.ts';
import { BaseCommand } from '../../cli/base-command.ts';

export default class SetupSkillsCommand extends BaseCommand<SetupSkillsResult> {
  static override paths = [['skills']];

  static override usage = BaseCommand.Usage({
    description: "Add skills to this repository, so that the whole team's agents know these commands",
    details: `
      Writes the skills into \`.claude/skills\` for Claude Code, and into \`.agents/skills\` for Codex, Gemini CLI and
      OpenCode. Commit them to share them, and run this command again after an upgrade. A skill that someone has edited
      is left alone. To install the skills for yourself in every repository, use \`git worktree-setup agent --skills\`.`,
    examples: [
      ['Add the skills for every agent', 'git worktree-setup skills'],
      ['Add them for Claude Code only', 'git worktree-setup skills claude'],
      ['Take them out again', 'git worktree-setup skills --uninstall'],
    ],
  });

  static override rest = ['agent'];

  uninstall = Option.Boolean('--uninstall', false, { description: 'Remove the skills that have not been edited' });
  agents = Option.Rest({ name: 'agent' });

  async run(): Promise<SetupSkillsResult> {
    const agents = this.agents.length > 0 ? this.agents.map(requireKnownAgent) : KNOWN_AGENTS;
    return setUpProjectSkills(await this.open(), agents, !this.uninstall);
  }
}
