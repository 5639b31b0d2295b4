import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../../core/files.ts';
import type { Env } from '../../core/host.ts';
import { withScratchDirectory } from '../../core/scratch.ts';
import { shellQuote } from '../../core/text.ts';
import { findProgram, runProcess } from '../../platform/process.ts';
import { type CliName, PROVIDERS } from '../catalog.ts';
import { OVERFLOW } from '../diagnose.ts';
import { type Attempt, ModelFailure, withoutKey } from '../model.ts';

interface Call {
  args: string[];
  env?: Env;
  /** Where the reply is, if not on standard output. */
  replyFile?: string;
}

/** Claude Code refuses to start inside a session of its own, which it knows by these. */
const OUTSIDE_ANY_SESSION = { CLAUDECODE: undefined, CLAUDE_CODE_ENTRYPOINT: undefined };
/** Older releases of the CLIs lack these, and none of them is what turns the tools off. */
const OPTIONAL_FLAG = /--(safe-mode|no-session-persistence|ephemeral|pure)\b/;

const words = (line: string): string[] => line.split(' ');
const modelFlag = (id: string | undefined): string[] => (id ? ['--model', id] : []);

/** Each CLI as a plain text generator: no tools, no saved conversation, and the user's login. */
const CALLS: Record<CliName, (id: string | undefined, scratch: string) => Call> = {
  claude: (id = 'haiku') => ({
    args: [
      ...words('-p --no-session-persistence --safe-mode --tools= --strict-mcp-config --setting-sources=user'),
      '--system-prompt=',
      ...modelFlag(id),
    ],
    env: { MAX_THINKING_TOKENS: '0' },
  }),
  codex: (id, scratch) => ({
    args: [
      ...words('exec --ephemeral --ignore-user-config --skip-git-repo-check --sandbox read-only'),
      ...words('-c features.shell_tool=false -c features.unified_exec=false -c web_search="disabled"'),
      ...words('-c model_reasoning_effort=low'),
      ...modelFlag(id),
      ...['--output-last-message', join(scratch, 'reply'), '-'],
    ],
    replyFile: join(scratch, 'reply'),
  }),
  gemini: (id = 'flash-lite', scratch) => {
    const policy = join(scratch, 'deny.toml');
    writeFileSync(policy, '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n');
    return { args: [...modelFlag(id), '-o', 'text', '--policy', policy, '-p', 'Follow the instructions above.'] };
  },
  opencode: (id) => ({ args: ['run', '--pure', ...modelFlag(id)], env: { OPENCODE_PERMISSION: '{"*":"deny"}' } }),
  llm: (id) => ({ args: ['--no-stream', '--no-log', ...modelFlag(id)] }),
};

/** An agent's CLI or the user's command, in an empty directory, with the prompt on standard input. */
export function complete(attempt: Attempt<'cli' | 'command'>): Promise<string> {
  const { host, model, rejected, signal, debug } = attempt;
  return withScratchDirectory(async (scratch) => {
    const cwd = join(scratch, 'empty');
    mkdirSync(cwd);
    const isCli = model.kind === 'cli';
    const call: Call = isCli ? CALLS[model.cli](model.id, scratch) : { args: ['-c', model.command] };
    const file = isCli ? (findProgram(host, model.cli) ?? model.cli) : 'sh';
    const args = call.args.filter((arg) => !rejected.has(arg));
    // The user's command line may hold a key.
    const shown = isCli ? [model.cli, ...args].map(shellQuote).join(' ') : model.name;
    debug('Request', shown);
    // Gemini's CLI reads the file that an @name in its prompt points to, with or without tools.
    const input = isCli && model.cli === 'gemini' ? attempt.prompt.replaceAll('@', '\\@') : attempt.prompt;
    const options = { cwd, env: { ...OUTSIDE_ANY_SESSION, PWD: cwd, ...call.env }, input, signal };
    const { status, ...output } = await runProcess({ ...host, trace: () => host.trace(shown) }, file, args, options);
    // A program inherits the keys, and may quote one in its error.
    const keys = Object.values(PROVIDERS).flatMap(({ keyVariables }) => keyVariables.map((name) => host.env[name]));
    const [stdout = '', stderr = ''] = [output.stdout, output.stderr].map((text) =>
      keys.reduce<string>(withoutKey, text),
    );
    const reply = (call.replyFile && readText(call.replyFile)) ?? stdout;
    debug(`Reply: status ${status}`, reply + stderr);
    if (status === 0) return reply;

    const said = (stderr.trim() || stdout.trim()).slice(-600);
    const parameter = isCli ? OPTIONAL_FLAG.exec(stderr.split('\n')[0] ?? '')?.[0] : undefined;
    const code = OVERFLOW.test(said) ? 'model_overflow' : 'model_failed';
    throw new ModelFailure(code, model, `status ${status}${said && `, ${said}`}`, { parameter });
  });
}
