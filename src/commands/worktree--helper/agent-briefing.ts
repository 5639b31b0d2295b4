import { resolve } from 'node:path';
import { briefingForHook } from '../../agents/briefing.ts';
import type { HookInput } from '../../agents/sessions/hook-events.ts';
import type { HelperTask } from '../../cli/helper-task.ts';
import { realPath } from '../../core/files.ts';
import { silentReporter } from '../../core/reporter.ts';
import { Repository } from '../../git/repository.ts';
import { readJson, write } from '../../platform/streams.ts';

/** `agent-briefing`: an agent's start hook, which prints what the worktree is for. It always exits 0. */
const agentBriefing: HelperTask = async (hookHost) => {
  try {
    const { cwd = '', source } = readJson() as HookInput;
    const host = { ...hookHost, cwd: realPath(resolve(hookHost.cwd, cwd)), gitEnv: {} };
    // Opening a context would add the repository to the known ones, and this hook runs in every repository that an
    // agent visits.
    const repo = await Repository.open(host, host.cwd, 'read');
    const additionalContext = await briefingForHook({ repo, report: silentReporter }, source);
    const output = { hookSpecificOutput: { hookEventName: 'SessionStart', additionalContext } };
    if (additionalContext) write(1, `${JSON.stringify(output)}\n`);
  } catch {
    // Outside a repository there is nothing to tell.
  }
  return 0;
};

export default agentBriefing;
