import { resolve } from 'node:path';
import type { HelperTask } from '../../cli/helper-task.ts';
import { draftInto } from '../../commit-llm/prepare-commit-msg.ts';
import { openContext } from '../../context/context.ts';
import { toFailure } from '../../core/failure.ts';
import { TerminalReporter } from '../../terminal/reporter.ts';

/** `draft <message file>`, from git's prepare-commit-msg hook. It asks nothing, and never fails the commit. */
const draft: HelperTask = async (caller, [file = '']) => {
  const host = { ...caller, interactive: false };
  const report = new TerminalReporter(host);
  try {
    await draftInto(await openContext({ host, report, yes: false, hooks: false }), resolve(file));
  } catch (error) {
    const { code, message, hint } = toFailure(error);
    if (code !== 'nothing_to_describe') report.warn(`No draft: ${message}`, hint);
  }
  return 0;
};

export default draft;
