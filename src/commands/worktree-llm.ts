import { Option } from 'clipanion';
import { chooseAgent, noAgent } from '../agents/choose.ts';
import { launchAgent } from '../agents/launch.ts';
import { openAgentWindow, requireTmux } from '../agents/tmux/detach.ts';
import type { TaskResult, TasksResult } from '../api/tasks.ts';
import type { AgentRunResult } from '../api/worktree.ts';
import { CreatingCommand } from '../cli/switching-command.ts';
import { mergeOption, retriesOption, runChoicesOf, timeLimitOption } from '../cli/unattended/options.ts';
import { showContest, showRun } from '../cli/unattended/show-progress.ts';
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { shellQuote } from '../core/text.ts';
import { worktreeEnv } from '../project/ports.ts';
import { pickWorktree } from '../terminal/picker/picker.ts';
import { withNameForTask } from '../worktree/branch/name-from-task.ts';
import { type Entered, enterWorktree } from '../worktree/create/switch-or-create.ts';
import { trackCurrentDirectory } from '../worktree/directory-after.ts';
import { removeIfPostponed } from '../worktree/remove/after-agent-exits.ts';

export default class AgentCommand extends CreatingCommand<AgentRunResult | TaskResult | TasksResult> {
  static override usage = CreatingCommand.Usage({
    description: 'Start a coding agent in a worktree of its own',
    details: `
      The worktree is made as by \`git worktree-create\`, and set-up runs in the background. The agent gets the terminal,
      and this command exits as the agent does. Entering again resumes the conversation.

      With no branch, \`-p\` names a new one after the task. With neither, the agent starts in the linked worktree that
      you are in, or a picker opens. Words after \`--\` go to the agent.

      With \`--unattended\` the agent works with no terminal. Its work is then committed, rebased and checked, and a
      failed check or a conflict goes back to it. Nothing lands without \`--merge\`. The exit status is 0 if the work
      has passed, 3 after a conflict, and otherwise 1.`,
    examples: [
      ['Start an agent on a new branch', 'git worktree-llm login'],
      ['Give it a task, which names the branch', "git worktree-llm -p 'Fix the flaky upload test'"],
      ['Start it in a tmux window and carry on', "git worktree-llm docs --detach -p 'Update the guide'"],
      [
        'Take a task all the way to the default branch',
        "git worktree-llm -p 'Add a health check' --unattended --merge",
      ],
      ['Use any command line as the agent', "git worktree-llm login --agent 'git status'"],
    ],
  });
  static override passthrough = 'agent arguments';
  static override explainOperands = (operands: string[], options: string[]): string => {
    if (options.some((option) => /^(-p|--prompt)=/.test(option)))
      return 'Put the task in quotes, and name one branch at most';
    const [branch = '', task = ''] = operands;
    const meant = operands.length === 2 && /\s/.test(task) ? [branch, '-p', task] : ['-p', operands.join(' ')];
    return `If this is a task for an agent, run git worktree-llm ${meant.map((word) => shellQuote(word)).join(' ')}`;
  };

  prompt = Option.String('-p,--prompt', { description: "<task> The agent's first prompt" });
  agents = Option.Array('--agent', { description: '<name> claude, codex, gemini, opencode or any command line' });
  detach = Option.Boolean('--detach', false, { description: 'Start the agent in its own tmux window, and return' });
  unattended = Option.Boolean('--unattended', false, { description: 'Run the task to its end with nobody watching' });
  merge = mergeOption();
  retries = retriesOption();
  timeLimit = timeLimitOption();
  branch = Option.String({ name: 'branch', required: false });

  async run(): Promise<AgentRunResult | TaskResult | TasksResult> {
    if (this.oneOf('unattended', 'detach') === 'unattended') return this.runUnattended();
    if (this.merge || this.retries || this.timeLimit) {
      const hint = 'Add --unattended, or leave them out';
      throw new Failure('usage', '--merge, --retries and --time-limit are for an unattended run', { hint });
    }
    const named = this.agents?.at(-1);
    const context = await this.open();
    // The agent is chosen first, so that a bad choice is refused before anything is made.
    const anyAgent = chooseAgent(context, undefined, named);
    if (this.detach) requireTmux(this.host);
    const { worktree, result } = await this.enter(context);
    const agent = chooseAgent(context, worktree.branch, named) ?? anyAgent;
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
    const status = await this.runThere(context, worktree, async (streams) => {
      const agentStatus = await launchAgent(context, worktree, agent, { ...request, ...streams });
      await removeIfPostponed(context, worktree);
      return agentStatus;
    });
    return { ...result, agent: agent.name, exit_status: status };
  }

  private async runUnattended(): Promise<TaskResult | TasksResult> {
    const { prompt: task, branch, json } = this;
    if (!task?.trim()) throw new Failure('usage', '--unattended needs a task', { hint: "Give one with -p '<task>'" });
    const choices = runChoicesOf(this);
    const context = await this.open();
    const directoryAfter = trackCurrentDirectory(context);
    const placement = { ...this.optionsFor(''), branch };
    const { document, exitStatus } = await (choices.agents.length > 1
      ? showContest(context, task, { ...choices, placement }, json)
      : showRun(context, task, choices, placement));
    this.exitStatus = exitStatus;
    this.carryOnIn(await directoryAfter());
    return document;
  }

  private async enter(context: Context): Promise<Entered> {
    const enter = (branch: string): Promise<Entered> => enterWorktree(context, this.optionsFor(branch));
    if (this.branch !== undefined) return enter(this.branch);
    if (this.prompt) return withNameForTask(context, this.prompt, enter);
    const [here, primary] = await Promise.all([context.repo.currentWorktree(), context.repo.primaryWorktree()]);
    if (here && here.path !== primary?.path) return enter('@');
    return enter((await pickWorktree(context)).name);
  }
}
