import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROGRAMS } from '../../agents/known.ts';
import { modelFlag, type TextCall } from '../../agents/programs/program.ts';
import { readText } from '../../core/files.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { shellQuote } from '../../core/text.ts';
import { findProgram, runProcess } from '../../platform/process.ts';
import { OVERFLOW } from '../diagnose.ts';
import { type Attempt, ModelFailure, type ModelOf, withoutKeys } from '../model.ts';

/** Claude Code refuses to start inside a session of its own, which it knows by these. */
const OUTSIDE_ANY_SESSION = { CLAUDECODE: undefined, CLAUDE_CODE_ENTRYPOINT: undefined };
/** Older releases of the CLIs lack these, and none of them is what turns the tools off. */
const OPTIONAL_FLAG = /--(safe-mode|no-session-persistence|ephemeral|pure)\b/;

/** The `llm` program is no agent, and has no tools to turn off. */
function callOf({ cli, id }: ModelOf<'cli'>, scratch: string): TextCall {
  return cli === 'llm' ? { args: ['--no-stream', '--no-log', ...modelFlag(id)] } : PROGRAMS[cli].textCall(id, scratch);
}

/** An agent's CLI or the user's command, in an empty directory, with the prompt on standard input. */
export function complete(attempt: Attempt<'cli' | 'command'>): Promise<string> {
  const { host, model, rejected, signal, debug } = attempt;
  return withScratchDirectory(async (scratch) => {
    const cwd = join(scratch, 'empty');
    mkdirSync(cwd);
    const isCli = model.kind === 'cli';
    const call: TextCall = isCli ? callOf(model, scratch) : { args: ['-c', model.command] };
    const file = isCli ? (findProgram(host, model.cli) ?? model.cli) : 'sh';
    const args = call.args.filter((arg) => !rejected.has(arg));
    // The user's command line may hold a key.
    const shown = isCli ? [model.cli, ...args].map(shellQuote).join(' ') : model.name;
    debug('Request', shown);
    const input = call.escapePrompt?.(attempt.prompt) ?? attempt.prompt;
    const options = { cwd, env: { ...OUTSIDE_ANY_SESSION, PWD: cwd, ...call.env }, input, signal };
    const { status, stdout, stderr } = await runProcess(
      { ...host, trace: () => host.trace(shown) },
      file,
      args,
      options,
    );
    const reply = (call.replyFile && readText(call.replyFile)) ?? stdout;
    debug(`Reply: status ${status}`, reply + stderr);
    if (status === 0) return reply;

    // A program inherits the keys, and may quote one in its error.
    const said = withoutKeys(stderr.trim() || stdout.trim(), host.env).slice(-600);
    const parameter = isCli ? OPTIONAL_FLAG.exec(stderr.split('\n')[0] ?? '')?.[0] : undefined;
    const code = OVERFLOW.test(said) ? 'model_overflow' : 'model_failed';
    throw new ModelFailure(code, model, `status ${status}${said && `, ${said}`}`, { parameter });
  });
}
