// Reads git's config files directly if they hold nothing unusual. That saves a child process for commands that only
// read.
import { join } from 'node:path';
import { bestEffort } from '../../core/failure.ts';
import { readText } from '../../core/files.ts';
import type { Env } from '../../core/host.ts';
import { type ConfigEntry, parseBoolean } from './read-config.ts';

const OVERRIDING_VARIABLES = ['', '_COUNT', '_PARAMETERS', '_GLOBAL', '_SYSTEM'].map((suffix) => `GIT_CONFIG${suffix}`);
/** These sections bring in other files, or change how git reads the repository. */
const UNUSUAL_SECTIONS = /^(include|includeif|extensions)\./;

const BLANK = /^[ \t]*([#;].*)?$/;
const SECTION = /^[ \t]*\[([A-Za-z0-9-]+)(?: "([^"\\]*)")?\][ \t]*$/;
/** A value is quoted as a whole or not at all, as `git config` writes it. */
const ENTRY =
  /^[ \t]*([A-Za-z][A-Za-z0-9-]*)[ \t]*=[ \t]*(?:"((?:[^"\\]|\\[nt"\\])*)"|(?![ \t])((?:[^"\\#;\t]|\\[nt"\\])*))$/;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' };

/** What `git config --list` would print. Undefined if there is anything unusual, so that the caller asks git. */
export function readPlainConfig(env: Env, commonDir: string): ConfigEntry[] | undefined {
  const files = configFiles(env, commonDir)?.map(([scope, path]) =>
    bestEffort(() =>
      parsePlainConfig(readText(path) ?? '')?.map((pair) => ({ ...pair, scope, origin: `file:${path}` })),
    ),
  );
  return files?.every((entries) => entries !== undefined) ? files.flat() : undefined;
}

export function parsePlainConfig(text: string): Pick<ConfigEntry, 'key' | 'value'>[] | undefined {
  if (text.includes('\r') || text.includes('\0')) return undefined;
  const entries = [];
  let section: string | undefined;
  for (const line of text.split('\n').filter((each) => !BLANK.test(each))) {
    const [, kind, subsection] = SECTION.exec(line) ?? [];
    if (kind) {
      section = `${kind.toLowerCase()}.${subsection === undefined ? '' : `${subsection}.`}`;
      continue;
    }
    const [, name, quoted, bare = ''] = ENTRY.exec(line) ?? [];
    if (!name || !section || UNUSUAL_SECTIONS.test(section)) return undefined;
    const value = (quoted ?? bare.replace(/ +$/, '')).replace(/\\(.)/g, (_, letter) => ESCAPES[letter] ?? letter);
    entries.push({ key: section + name.toLowerCase(), value });
  }
  return entries;
}

function configFiles(env: Env, commonDir: string): [scope: string, path: string][] | undefined {
  const { HOME, XDG_CONFIG_HOME, GIT_CONFIG_NOSYSTEM = '', GIT_EXEC_PATH = '' } = env;
  const skipsSystem = parseBoolean(GIT_CONFIG_NOSYSTEM);
  // The system file's place is compiled into git, and is known only for a git that was built for /usr.
  const isBuiltForUsr = /^\/usr\/lib(exec)?\/git-core$/.test(GIT_EXEC_PATH);
  const directories = [HOME, XDG_CONFIG_HOME || HOME];
  if (OVERRIDING_VARIABLES.some((name) => env[name] !== undefined)) return undefined;
  if (!directories.every((path) => path?.startsWith('/')) || !(skipsSystem || isBuiltForUsr)) return undefined;
  const files: [string, string][] = [
    ['global', `${XDG_CONFIG_HOME || `${HOME}/.config`}/git/config`],
    ['global', `${HOME}/.gitconfig`],
    ['local', join(commonDir, 'config')],
  ];
  return skipsSystem ? files : [['system', '/etc/gitconfig'], ...files];
}
