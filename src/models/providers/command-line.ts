import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROGRAMS } from '../../agents/known.ts';
import { modelFlag, type TextCall } from '../../agents/programs/program.ts';
import { recordsIn } from '../../agents/programs/transcript-files.ts';
import { readText } from '../../core/files.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { shellQuote } from '../../core/text.ts';
import { findProgram } from '../../platform/run/find-program.ts';
import { runProcess } from '../../platform/run/run-program.ts';
import { SHELL } from '../../platform/shell.ts';
import { withoutKeys } from '../api-key.ts';
import { ModelFailure } from '../failure.ts';
import { OVERFLOW } from '../http/errors.ts';
import type { ModelCall } from '../model.ts';

/** Claude Code refuses to start inside a session of its own, which it recognises by these variables. */
const OUTSIDE_ANY_SESSION = { CLAUDECODE: undefined, CLAUDE_CODE_ENTRYPOINT: undefined };
/** Older releases of the CLIs lack these flags. None of them is what turns the tools off, so each may be dropped. */
const OPTIONAL_FLAG = /--(safe-mode|no-session-persistence|ephemeral|pure)\b/;

function commandLineFor({ host, model, prompt }: ModelCall<'cli' | 'command'>, scratch: string): TextCall {
  if (model.kind === 'command') return { args: ['-c', model.command], input: prompt };
  // The `llm` program is no agent, and has no tools to turn off.
  if (model.cli === 'llm') return { args: ['--no-stream', '--no-log', ...modelFlag(model.id)], input: prompt };
  return PROGRAMS[model.cli].textCall({ host, model: model.id, prompt, scratch });
}

/** The reply, and the reason that the program gives if it failed. */
function readOutput({ read, replyFile }: TextCall, stdout: string, stderr: string): { reply: string; reason: string } {
  const events = read ? recordsIn(stdout).map(read) : [];
  const text = events.length > 0 ? events.map(({ said = '' }) => said).join('') : stdout;
  const error = events.findLast((event) => event.error)?.error;
  const complaint = stderr.replace(/^\s+at .*\n?/gm, '').trim();
  return { reply: (replyFile && readText(replyFile)) ?? text, reason: error ?? (complaint || text.trim()) };
}

/** An agent's CLI or the user's command, in an empty directory. */
export function askCommand(call: ModelCall<'cli' | 'command'>): Promise<string> {
  const { host, model, rejected, signal, debug } = call;
  return withScratchDirectory(async (scratch) => {
    const cwd = join(scratch, 'empty');
    mkdirSync(cwd);
    const isCli = model.kind === 'cli';
    const program = commandLineFor(call, scratch);
    const file = isCli ? (findProgram(host, model.cli) ?? model.cli) : SHELL;
    const args = program.args.filter((arg) => !rejected.has(arg));
    // The user's command line may hold a key.
    const shown = isCli ? [model.cli, ...args].map(shellQuote).join(' ') : model.name;
    debug('Request', shown);
    const options = { cwd, env: { ...OUTSIDE_ANY_SESSION, PWD: cwd, ...program.env }, input: program.input, signal };
    const { status, stdout, stderr } = await runProcess(
      { ...host, trace: () => host.trace(shown) },
      file,
      args,
      options,
    );
    const { reply, reason } = readOutput(program, stdout, stderr);
    debug(`Reply: status ${status}`, reply + stderr);
    if (status === 0) return reply;

    // A program inherits the keys, and may quote one in its error.
    const said = withoutKeys(reason, host.env).slice(-600);
    const parameter = isCli ? OPTIONAL_FLAG.exec(stderr.split('\n')[0] ?? '')?.[0] : undefined;
    const code = OVERFLOW.test(said) ? 'model_overflow' : 'model_failed';
    const remedy =
      code === 'model_failed'
        ? `Check that ${isCli ? model.cli : 'the command'} works by itself, and is logged in`
        : undefined;
    throw new ModelFailure(code, model, `status ${status}${said && `, ${said}`}`, { parameter, remedy });
  });
}
