// The secrets that this machine holds, so that they can be masked in any place at all.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { bestEffort } from '../core/failure.ts';
import { listIgnored } from '../git/index/ignored.ts';
import type { Repository } from '../git/repository.ts';
import type { Worktree } from '../git/worktrees/worktrees.ts';
import { isStandIn, looksChosen, looksRandom } from './literals.ts';
import { kindOfName } from './names.ts';
import { protocolCredentials } from './places/protocols.ts';
import { parseText } from './text.ts';

const ENV_FILE = /(^|\/)(\.env(rc)?([._-][^/]*)?|[^/]+\.env|\.dev\.vars)$(?<!example|sample|template|dist|defaults)/;
const ENV_ENTRY = /^[ \t]*(?:export +)?([\w.-]+)[ \t]*[=:][ \t]*(?:(["'`])((?:\\.|[^\\])*?)\2|(.*))/gm;
const LARGEST_ENV_FILE = 1_000_000;
/** A shorter value would match inside ordinary words. */
const SHORTEST = 6;

type Variable = [name: string, value: string];

/** The secret values of the environment and of the `.env` files in this worktree and the main one, as they may be spelled. */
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
  const secrets = [
    ...[...inFiles, ...inherited].flatMap(secretsOf),
    // An environment has many random ids, but in an env file a random value is a key, whatever its name.
    ...inFiles.flatMap(([name, value]) =>
      /^[\w+/=-]{20,}$/.test(value) && looksRandom(value) && !/_(ID|SHA|HASH|COMMIT)$/.test(name) ? value : [],
    ),
  ];
  const lines = secrets.flatMap((value) => value.split(/\n|\\n/)).map((line) => line.trim());
  const real = lines.filter(
    (value) => value.length >= SHORTEST && !value.startsWith('-----') && !isStandIn({ value, quote: '' }),
  );
  return [...new Set(real.flatMap(spellingsOf))];
}

function readEnvFile(path: string): Variable[] {
  // A secret manager may serve the file through a pipe, and reading that would wait for ever.
  const stats = bestEffort(() => statSync(path));
  const bytes = stats?.isFile() && stats.size <= LARGEST_ENV_FILE ? bestEffort(() => readFileSync(path)) : undefined;
  const text = bytes?.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8').replace(/^\uFEFF/, '') ?? '';
  return [...text.matchAll(ENV_ENTRY)].map(([, name = '', , quoted, bare = '']) => [
    name,
    quoted ?? bare.replace(/\s#.*/, '').trim(),
  ]);
}

function secretsOf([name, value]: Variable): string[] {
  const kind = kindOfName(name);
  const isPath = /^(\/[A-Za-z][a-z.]+\/|[A-Z]:\\)/.test(value);
  const isKey = /_KEY$/.test(name) && !/PUBLI/.test(name) && value.length >= 12;
  if (!isPath && (kind === 'secret' || (kind === 'related' && (isKey || looksChosen(value))))) return [value];
  const inAddress =
    value.includes('@') || value.includes('://')
      ? protocolCredentials(parseText(value)).map((range) => value.slice(...range))
      : [];
  const inSettings = /\b(?:password|pwd|accountkey)=([^;&\s]+)/i.exec(value)?.[1] ?? [];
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
