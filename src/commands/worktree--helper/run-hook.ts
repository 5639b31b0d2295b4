import type { HelperTask } from '../../cli/registry.ts';
import { openContext } from '../../context/context.ts';
import { serveJob } from '../../project/hooks/background.ts';
import { commandFailure, runPipeline } from '../../project/hooks/pipeline.ts';
import { TerminalReporter } from '../../terminal/reporter.ts';

/** Runs a background hook. Both standard streams are its log. */
const runHook: HelperTask = async (host, [stem = '']) => {
  const report = new TerminalReporter(host);
  await serveJob(stem, async (job) => {
    const failed = await runPipeline(await openContext({ host, report, yes: false, hooks: true }), job);
    if (failed) throw commandFailure(failed, `Fix the cause, then run git worktree-run ${job.facts.hook_type}`);
    report.done('Done');
  });
  return 0;
};

export default runHook;
