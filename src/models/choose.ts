import { invalidSetting, type Settings } from '../context/settings.ts';
import { Failure, tolerate } from '../core/failure.ts';
import type { Host } from '../core/host.ts';
import { strong } from '../core/text.ts';
import { findProgram } from '../platform/run/find-program.ts';
import { CLIS, CLIS_WITHOUT_TOOLS, PROVIDERS, type Provider, type ProviderName } from './catalog.ts';
import { ModelFailure } from './failure.ts';
import type { Model } from './model.ts';
import { ollamaAddress } from './ollama-address.ts';

export interface ModelContext {
  host: Host;
  settings: Settings;
}

const PROVIDER_NAMES = Object.keys(PROVIDERS) as ProviderName[];
const FORMS = `one of ${PROVIDER_NAMES.map((name) => `${name}/<id>`).join(', ')}, cli/<${CLIS.join('|')}>, builtin or !<shell command>`;

/** `--model`, else the setting, else the first provider with a key, else the first safe CLI, else `builtin`. */
export function chooseModel(context: ModelContext, requested?: string): Model {
  const chosen = requested ?? context.settings.get('model');
  const model = parseModel(context, chosen ?? discover(context.host), chosen !== undefined);
  if (model) return model;
  if (requested === undefined) throw invalidSetting('model', chosen ?? '', FORMS);
  throw new Failure('usage', `"${strong(requested)}" is not a model`, { hint: `Give --model ${FORMS}` });
}

/** Says which model would be used and what it lacks, without calling it. For `git worktree-doctor`. */
export function describeModel(context: ModelContext): { name: string; chosenByUser: boolean; problem?: Failure } {
  try {
    const model = chooseModel(context);
    return { name: model.name, chosenByUser: model.chosenByUser, problem: missingPiece(context.host, model) };
  } catch (error) {
    const name = context.settings.get('model');
    return { name: name ?? discover(context.host), chosenByUser: name !== undefined, problem: tolerate(error) };
  }
}

/** The failure that a missing program or key is certain to cause. A server at a custom address may need no key. */
export function missingPiece(host: Host, model: Model): Failure | undefined {
  if (model.kind === 'cli' && !findProgram(host, model.cli)) {
    const remedy = 'Install it, or choose another model with git config worktree-llm.model <model>';
    return new ModelFailure('model_failed', model, `${model.cli} is not on PATH`, { remedy });
  }
  if (model.kind !== 'api' || model.key || model.keyCommand || model.headers.authorization) return undefined;
  const { baseUrl, keyVariables } = PROVIDERS[model.provider];
  if (model.baseUrl !== baseUrl || keyVariables.length === 0) return undefined;
  return new ModelFailure('model_auth', model, `${keyVariables[0]} is not set`);
}

function discover(host: Host): string {
  const provider = PROVIDER_NAMES.find((name) => keyInEnvironment(host, name));
  if (provider) return provider;
  const cli = CLIS_WITHOUT_TOOLS.find((name) => findProgram(host, name));
  if (cli) return `cli/${cli}`;
  // Anthropic's bearer token is tried after the CLIs. It usually belongs to a gateway with its own model names, which
  // Claude Code knows from its settings and this program does not.
  return host.env[PROVIDERS.anthropic.tokenVariable]?.trim() ? 'anthropic' : 'builtin';
}

function keyInEnvironment(host: Host, provider: ProviderName): string | undefined {
  return PROVIDERS[provider].keyVariables.map((name) => host.env[name]?.trim()).find(Boolean);
}

function headersInEnvironment(
  { env }: Host,
  { tokenVariable = '', headersVariable = '' }: Provider,
): Record<string, string> {
  const token = env[tokenVariable]?.trim();
  const lines = [...(env[headersVariable] ?? '').matchAll(/^ *([\w-]+) *:(.*)/gm)];
  return {
    ...(token && { authorization: `Bearer ${token}` }),
    ...Object.fromEntries(lines.map(([, name = '', value = '']) => [name.toLowerCase(), value.trim()])),
  };
}

function parseModel({ host, settings }: ModelContext, text: string, chosenByUser: boolean): Model | undefined {
  if (text === 'builtin') return { kind: 'builtin', name: text, chosenByUser };
  if (/^!\s*\S/.test(text)) {
    // The rest of a command line may hold a key, and the name is shown.
    const program = /^!\s*([\w./~+-]+)(\s|$)/.exec(text)?.[1] ?? 'command';
    return { kind: 'command', name: `!${program}`, command: text.slice(1), chosenByUser };
  }
  const [first, ...rest] = text.split('/');
  const cli = first === 'cli' && CLIS.find((name) => name === rest[0]);
  if (cli) return { kind: 'cli', name: text, cli, id: rest.slice(1).join('/') || undefined, chosenByUser };

  const provider = PROVIDER_NAMES.find((name) => name === first);
  if (!provider) return undefined;
  const id = rest.join('/') || PROVIDERS[provider].defaultId;
  // An address and a key belong to the provider that the setting names, and to no other.
  const configured = settings.get('model')?.split('/')[0] === provider;
  return {
    kind: 'api',
    name: `${provider}/${id}`,
    provider,
    id,
    baseUrl: addressOf(host, provider, configured ? settings.get('baseUrl') : undefined),
    key: keyInEnvironment(host, provider),
    keyCommand: configured ? settings.get('apiKeyCommand') : undefined,
    headers: headersInEnvironment(host, PROVIDERS[provider]),
    chosenByUser,
  };
}

function addressOf(host: Host, provider: ProviderName, configured: string | undefined): string {
  const { baseUrl, urlVariable } = PROVIDERS[provider];
  const written = configured ?? (host.env[urlVariable]?.trim() || baseUrl);
  const address = provider === 'ollama' ? ollamaAddress(written) : written;
  if (/^https?:\/\/[^@/]+(\/|$)/i.test(address) && URL.canParse(address)) return address.replace(/\/+$/, '');
  const source = configured ? 'worktree-llm.baseUrl' : urlVariable;
  throw new Failure('invalid_setting', `${strong(source)} must be an http or https URL, with no password in it`, {
    hint: `Set it to something like ${baseUrl}; a key goes in worktree-llm.apiKeyCommand`,
  });
}
