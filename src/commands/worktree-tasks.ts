import { resolve } from 'node:path';
import { Option } from 'clipanion';
import type { TasksResult } from '../api/tasks.ts';
import { countOf } from '../cli/arguments/values.ts';
import { HookedCommand } from '../cli/base-command.ts';
import { DEFAULT_JOBS, mergeOption, retriesOption, runChoicesOf, timeLimitOption } from '../cli/unattended/options.ts';
import { showList } from '../cli/unattended/show-progress.ts';
import { listed, plural, strong } from '../core/text.ts';
import { LARGEST_FILE } from '../core/user-files/user-text.ts';
import { readInput } from '../platform/streams.ts';
import { type NamedList, readListFile, readPipedList } from '../tasks/list/read.ts';
import { previewList } from '../tasks/list/run-list.ts';
import { TaskDisplay } from '../terminal/task-display.ts';

export default class TasksCommand extends HookedCommand<TasksResult> {
  static override usage = HookedCommand.Usage({
    description: 'Have agents work through a list of tasks',
    details: `
      The list is Markdown, or plain text with one task a line. \`-\` reads it from standard input. Each task gets its own
      worktree and runs as with \`git worktree-llm --unattended\`. Ticked items are passed over, and an indented item
      starts from its parent's work once that has succeeded. Nothing lands without \`--merge\`.

      After an interruption or a failure, run the same command again: it repeats nothing that has succeeded. The exit
      status is 0 only if every task has succeeded. Words after \`--\` go to the agent.`,
    examples: [
      ['See how the list is read', 'git worktree-tasks tasks.md --dry-run'],
      ['Do each task, check it and land it', 'git worktree-tasks tasks.md --merge'],
      ['Compare two agents on the same tasks', 'git worktree-tasks tasks.md --agent claude --agent codex'],
    ],
  });
  static override passthrough = 'agent arguments';

  jobs = Option.String('-j,--jobs', { description: `<n> How many tasks run at once; otherwise ${DEFAULT_JOBS}` });
  merge = mergeOption();
  agents = Option.Array('--agent', { description: '<name> The agent. Given more than once, each attempts every task' });
  retries = retriesOption();
  timeLimit = timeLimitOption();
  base = Option.String('-b,--base', { description: '<ref> Where the tasks start; otherwise the default branch' });
  restart = Option.Boolean('--restart', false, { description: 'Start every task afresh, whatever earlier runs did' });
  dryRun = Option.Boolean('-n,--dry-run', false, { description: 'Show the tasks, and start nothing' });
  file = Option.String({ name: 'file' });

  async run(): Promise<TasksResult> {
    const { base, restart, dryRun, json } = this;
    const jobs = countOf('--jobs', this.jobs, 1) ?? DEFAULT_JOBS;
    const choices = { ...runChoicesOf(this), jobs, restart, placement: { base } };
    const context = await this.open();
    const list = this.readList();
    if (list.tasks.length === 0) {
      this.report.info(`There is no task left to do in ${strong(list.name)}`);
      return { dry_run: dryRun, tasks: [] };
    }
    if (dryRun) {
      const tasks = await previewList(context, list, choices);
      new TaskDisplay(context, tasks, json).summarize();
      return { dry_run: true, tasks };
    }
    const { document, exitStatus } = await showList(context, list, choices, json);
    if (document.tasks.every(({ earlier }) => earlier))
      this.report.hint('An earlier run has done every task. To do them all again, add --restart');
    this.exitStatus = exitStatus;
    return document;
  }

  private readList(): NamedList {
    const { file, host } = this;
    const list = file === '-' ? readPipedList(readInput(LARGEST_FILE)) : readListFile(resolve(host.cwd, file), file);
    const { name, strayLines } = list;
    if (strayLines.length > 0) {
      const where = `${plural(strayLines.length, 'line')} of ${strong(name)} (${listed(strayLines.map(String))})`;
      this.report.warn(
        `No agent is told of ${where}`,
        'To make text a task, start it with "- ", or indent it under one',
      );
    }
    return list;
  }
}
