import { Option } from 'clipanion';
import { chooseAgent, launchAgent, noAgent } from '../agents/launch.ts';
import { openAgentWindow, requireTmux } from '../agents/tmux/windows.ts';
import type { AgentRunResult } from '../api/worktree.ts';
import { CreatingCommand } from '../cli/entering.ts';
import type { Context } from '../context/context.ts';
import { worktreeEnv } from '../project/ports.ts';
import { withNameForTask } from '../worktree/branch/names.ts';
import { type Entered, enterWorktree } from '../worktree/create/find-or-create.ts';

export default class AgentCommand extends CreatingCommand<AgentRunResult> {
  static override usage = CreatingCommand.Usage({
    description: 'Make a branch and its worktree, and start a coding agent there',
    details: `
      The worktree is made as by \`git worktree-create\`, and set-up runs in the background. The agent gets the terminal,
      and this command exits as the agent does. Entering again resumes the conversation.

      With no branch, \`-p\` names a new one after the task. With neither, the agent starts in the linked worktree that
      you are in, or a picker opens. Words after \`--\` go to the agent.`,
    examples: [
      ['Start an agent on a new branch', 'git worktree-llm login'],
      ['Give it a task, which names the branch', "git worktree-llm -p 'Fix the flaky upload test'"],
      ['Start it in a tmux window and carry on', "git worktree-llm docs --detach -p 'Update the guide'"],
      ['Use any command line as the agent', "git worktree-llm login --agent 'git status'"],
    ],
  });
  static override passthrough = 'agent arguments';

  prompt = Option.String('-p,--prompt', { description: "<task> The agent's first prompt" });
  agent = Option.String('--agent', { description: '<name> claude, codex, gemini, opencode or any command line' });
  detach = Option.Boolean('--detach', false, { description: 'Start the agent in its own tmux window, and return' });
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<AgentRunResult> {
    const context = await this.open();
    // What can be refused is refused before anything is made.
    const anyAgent = chooseAgent(context, undefined, this.agent);
    if (this.detach) requireTmux(this.host);
    const { worktree, result } = await this.enter(context);
    const agent = chooseAgent(context, worktree.branch, this.agent) ?? anyAgent;
    if (!agent) {
      const { message, hint } = noAgent();
      this.report.warn(message, hint);
      this.moveTo(worktree.path);
      return result;
    }
    const request = { prompt: this.prompt, args: this.passthrough };
    if (this.detach) {
      const env = await worktreeEnv(context, worktree);
      return {
        ...result,
        agent: agent.name,
        ...(await openAgentWindow(context, worktree, agent, { ...request, env })),
      };
    }
    const status = await this.runThere(context, worktree, (streams) =>
      launchAgent(context, worktree, agent, { ...request, ...streams }),
    );
    return { ...result, agent: agent.name, exit_status: status };
  }

  private async enter(context: Context): Promise<Entered> {
    const enter = (branch: string): Promise<Entered> => enterWorktree(context, this.optionsFor(branch));
    if (this.branch !== undefined) return enter(this.branch);
    if (this.prompt) return withNameForTask(context, this.prompt, enter);
    const [here, primary] = await Promise.all([context.repo.currentWorktree(), context.repo.primaryWorktree()]);
    if (here && here.path !== primary?.path) return enter('@');
    return enter((await (await import('../terminal/picker/picker.ts')).pickWorktree(context)).name);
  }
}
