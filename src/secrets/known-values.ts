// The secrets in the user's environment and `.env` files, which are masked wherever they stand.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { listIgnored } from '../git/index/ignored.ts';
import type { Repository } from '../git/repository.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { kindOfName } from './names.ts';
import { isPlaceholder } from './placeholders.ts';
import { protocolCredentials } from './places/protocols.ts';
import { looksLikePassword, looksRandom } from './randomness.ts';
import { parseText } from './text.ts';

const ENV_FILE = /(^|\/)(\.env(rc)?([._-][^/]*)?|[^/]+\.env|\.dev\.vars)$(?<!example|sample|template|dist|defaults)/;
const ENV_ENTRY = /^[ \t]*(?:export +)?([\w.-]+)[ \t]*[=:][ \t]*(?:(["'`])((?:\\.|[^\\])*?)\2|(.*))/gm;
const LARGEST_ENV_FILE = 1_000_000;
/** A shorter value would match inside ordinary words. */
const SHORTEST = 6;
const LONG_BASE64 = /^[\w+/=-]{20,}$/;
const NAME_OF_ID = /_(ID|SHA|HASH|COMMIT)$/;
const ABSOLUTE_PATH = /^(\/[A-Za-z][a-z.]+\/|[A-Z]:\\)/;
const CONNECTION_STRING_PASSWORD = /\b(?:password|pwd|accountkey)=([^;&\s]+)/i;

type Variable = [name: string, value: string];

/** Every spelling of the secrets in the environment, and in the `.env` files of `worktree` and the main worktree. */
export async function readKnownSecrets(repo: Repository, worktree: Worktree | undefined): Promise<string[]> {
  const checkout = worktree ?? (await repo.currentWorktree());
  const ignored = checkout ? await listIgnored(repo.at(checkout)) : [];
  const top = checkout?.path ?? repo.root;
  const paths = [
    ...[top, repo.root].flatMap((root) => (bestEffort(() => readdirSync(root)) ?? []).map((name) => join(root, name))),
    ...ignored.flatMap((path) => [top, repo.root].map((root) => join(root, path, path.endsWith('/') ? '.env' : ''))),
  ];
  const inFiles = [...new Set(paths)].filter((path) => ENV_FILE.test(path)).flatMap(readEnvFile);
  const inherited = Object.entries(repo.host.env).map(([name, value = '']): Variable => [name, value]);
  // An environment has many random ids, but in an env file a random value is a key, whatever its name.
  const randomValues = inFiles.filter(holdsRandomKey).map(([, value]) => value);
  const secrets = [...[...inFiles, ...inherited].flatMap(secretsOf), ...randomValues];
  const lines = secrets.flatMap((value) => value.split(/\n|\\n/)).map((line) => line.trim());
  const real = lines.filter(
    (value) => value.length >= SHORTEST && !value.startsWith('-----') && !isPlaceholder({ value, quote: '' }),
  );
  return [...new Set(real.flatMap(spellingsOf))];
}

function readEnvFile(path: string): Variable[] {
  // A secret manager may serve the file through a pipe, and reading a pipe could wait for ever.
  const stats = bestEffort(() => statSync(path));
  const bytes = stats?.isFile() && stats.size <= LARGEST_ENV_FILE ? bestEffort(() => readFileSync(path)) : undefined;
  const text = bytes?.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8').replace(/^\uFEFF/, '') ?? '';
  return [...text.matchAll(ENV_ENTRY)].map(([, name = '', , quoted, bare = '']) => [
    name,
    quoted ?? bare.replace(/\s#.*/, '').trim(),
  ]);
}

function holdsRandomKey([name, value]: Variable): boolean {
  return LONG_BASE64.test(value) && looksRandom(value) && !NAME_OF_ID.test(name);
}

function holdsSecret([name, value]: Variable): boolean {
  const kind = kindOfName(name);
  if (kind === 'ordinary' || ABSOLUTE_PATH.test(value)) return false;
  const isKey = name.endsWith('_KEY') && !name.includes('PUBLI') && value.length >= 12;
  return kind === 'secret' || isKey || looksLikePassword(value);
}

/** The whole value, or else the passwords inside a value that is an address or a connection string. */
function secretsOf([name, value]: Variable): string[] {
  if (holdsSecret([name, value])) return [value];
  const isAddress = value.includes('@') || value.includes('://');
  const inAddress = isAddress ? protocolCredentials(parseText(value)).map((range) => value.slice(...range)) : [];
  const inSettings = CONNECTION_STRING_PASSWORD.exec(value)?.[1] ?? [];
  return inAddress.concat(inSettings).flatMap((secret) => [secret, percentDecoded(secret)]);
}

function percentDecoded(text: string): string {
  return text.replace(/%([0-7][0-9a-f])/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

function spellingsOf(value: string): string[] {
  const bytes = Buffer.from(value);
  return [
    value,
    JSON.stringify(value).slice(1, -1),
    encodeURIComponent(String(bytes)),
    bytes.toString('base64').replace(/=+$/, ''),
  ];
}
