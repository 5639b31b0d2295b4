import { resolve } from 'node:path';
import type { Host } from '../../core/host.ts';
import type { GitConfig } from '../../git/config/read-config.ts';
import { readUserConfig } from '../../git/config/user-config.ts';
import { expandHome } from '../../platform/paths.ts';
import { splitWords, unquote } from '../../platform/shell.ts';

/** A command line as far as the cursor. */
export interface TypedLine {
  /** Where the command will run, after any `git -C`. */
  directory: string;
  /** The finished words, from git's subcommand on, with aliases expanded. */
  words: string[];
  /** The word under the cursor. */
  partial: string;
}

const GIT_OPTIONS_WITH_VALUE = ['-C', '-c', '--git-dir', '--work-tree', '--namespace'];
const MOST_NESTED_ALIASES = 5;

export async function readTypedLine(host: Host, line: string, executables: readonly string[]): Promise<TypedLine> {
  const [program = '', ...words] = typedWords(line);
  const partial = words.pop() ?? '';
  const executable = /(?:^|\/)git-([\w-]+)$/.exec(program)?.[1];
  if (executable) return { directory: host.cwd, words: [executable, ...words], partial };

  let directory = host.cwd;
  let config: GitConfig | undefined;
  for (let depth = 0; depth < MOST_NESTED_ALIASES; depth++) {
    while (words[0]?.startsWith('-')) {
      const option = words.shift() ?? '';
      const value = GIT_OPTIONS_WITH_VALUE.includes(option) ? words.shift() : undefined;
      if (option === '-C' && value) directory = resolve(directory, expandHome(host, value));
    }
    if (!words[0] || executables.includes(words[0])) break;
    config ??= await readUserConfig(host, directory);
    const expansion = config.get(`alias.${words[0]}`);
    if (!expansion) break;
    words.splice(0, 1, ...typedWords(expansion.replace(/^!\s*git\s+/, '').trim()));
  }
  return { directory, words, partial };
}

/** A final space starts an empty word. */
function typedWords(line: string): string[] {
  const words = splitWords(line);
  return [...words.map(unquote), ...(line.endsWith(words.at(-1) ?? '') ? [] : [''])];
}
