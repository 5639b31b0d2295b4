import type { Env, Host } from '../core/host.ts';
import { runProcess } from '../platform/run/run-program.ts';
import { SHELL } from '../platform/shell.ts';
import { PROVIDERS, type Provider } from './catalog.ts';
import { ModelFailure } from './failure.ts';
import type { Model, ModelOf } from './model.ts';
import { within } from './time-limit.ts';

/** The result of each `apiKeyCommand`, kept so that a password manager asks once however many requests are made. */
const printedKeys = new Map<string, Promise<string>>();

/** The key from the environment, or the one that `apiKeyCommand` prints within `limit` milliseconds. */
export async function readKey(host: Host, model: ModelOf<'api'>, limit: number): Promise<string | undefined> {
  const { keyCommand } = model;
  if (keyCommand && !printedKeys.has(keyCommand)) printedKeys.set(keyCommand, printKey(host, model, keyCommand, limit));
  const key = keyCommand ? await printedKeys.get(keyCommand) : model.key;
  if (key && /[^!-~]/.test(key))
    throw new ModelFailure('model_auth', model, 'the key has a space or a stray character');
  return key;
}

async function printKey(host: Host, model: Model, command: string, limit: number): Promise<string> {
  // Neither the command nor its output is shown: either may hold the key.
  const quiet = { ...host, trace: () => host.trace('worktree-llm.apiKeyCommand') };
  const run = (signal?: AbortSignal) => runProcess(quiet, SHELL, ['-c', command], { cwd: host.cwd, signal });
  const expired = new ModelFailure('model_auth', model, 'worktree-llm.apiKeyCommand did not finish');
  // A child with a deadline has no terminal, and a person may need one to unlock the key.
  const { status, stdout } = await (host.interactive ? run() : within(host, limit, expired, run));
  const key = stdout.trim().split('\n')[0]?.trim();
  if (status === 0 && key) return key;
  const outcome = status === 0 ? 'printed nothing' : `ended with status ${status}`;
  throw new ModelFailure('model_auth', model, `worktree-llm.apiKeyCommand ${outcome}`);
}

/** Hides the keys in a text that is to be shown, as an error may quote one. `key` is the one that a command printed. */
export function withoutKeys(text: string, env: Env, key?: string): string {
  const keys = Object.values<Provider>(PROVIDERS).flatMap(
    ({ keyVariables, tokenVariable = '', headersVariable = '' }) => [
      ...[...keyVariables, tokenVariable].map((name) => env[name]?.trim()),
      ...(env[headersVariable]?.match(/\S+$/gm) ?? []),
    ],
  );
  // A few letters are a placeholder for a local server, and would match inside ordinary words.
  return [key, ...keys].reduce<string>(
    (rest, one) => (one && one.length > 6 ? rest.replaceAll(one, '[key]') : rest),
    text,
  );
}
