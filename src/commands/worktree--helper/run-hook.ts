import type { HelperTask } from '../../cli/helper-task.ts';
import { openContext } from '../../context/context.ts';
import { shellQuote } from '../../core/text.ts';
import { CommandLogs } from '../../project/background/command-logs.ts';
import { serveJob } from '../../project/background/runs.ts';
import { runStartHook, withOrderHint } from '../../project/new-worktree/late-copy.ts';
import { commandFailure } from '../../project/run/pipeline.ts';
import { TerminalReporter } from '../../terminal/reporter.ts';

/**
 * `run-hook <stem>`: runs a background hook, with both output streams going to its log. `<stem>` is the path of the
 * hook's files, without their extensions.
 */
const runHook: HelperTask = async (host, [stem = '']) => {
  const report = new TerminalReporter(host);
  await serveJob(stem, async (job) => {
    const context = await openContext({ host, report, yes: false, hooks: true });
    const logs = new CommandLogs(`${stem}.log`, job.steps);
    const streams = { stdout: 2, stderr: 2, logOf: logs.open.bind(logs) };
    const outcome = await runStartHook(context, job, streams).finally(() => logs.close());
    const hint = `Fix the cause, then run git -C ${shellQuote(job.cwd)} worktree-run ${job.variables.hook_type}`;
    if (outcome.kind === 'failed') throw withOrderHint(commandFailure(outcome, hint), outcome);
    report.done('Done');
  });
  return 0;
};

export default runHook;
