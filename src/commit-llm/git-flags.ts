import { Failure } from '../core/failure.ts';
import { strong } from '../core/text.ts';

/** The words after `--`. Those that change what is described are acted on here, and the rest go to git. */
interface GitFlags {
  all: boolean;
  amend: boolean;
  edit: boolean;
  /** Keep the amended commit's message. */
  noEdit: boolean;
  dryRun: boolean;
  rest: string[];
}

const ACTED_ON = { all: '--all', amend: '--amend', edit: '--edit', noEdit: '--no-edit', dryRun: '--dry-run' } as const;
const SHORT: Record<string, string> = {
  a: '--all',
  e: '--edit',
  m: '--message',
  F: '--file',
  C: '--reuse-message',
  c: '--reedit-message',
  t: '--template',
  p: '--patch',
  i: '--include',
  o: '--only',
  z: '--null',
};
const GIVES_MESSAGE = '--message --file --reuse-message --reedit-message --fixup --squash --template'.split(' ');
const CHOOSES_CONTENT = '--patch --interactive --include --only --pathspec-from-file'.split(' ');
const COMMITS_NOTHING = '--short --porcelain --long --null'.split(' ');
const TAKES_VALUE = '--author --date --trailer --cleanup'.split(' ');

export function parseGitFlags(words: readonly string[]): GitFlags {
  const flags: GitFlags = { all: false, amend: false, edit: false, noEdit: false, dryRun: false, rest: [] };
  const pending = [...words];
  for (let word = pending.shift(); word !== undefined; word = pending.shift()) {
    // In -sn each letter is a flag, but -S and -u take the rest as their value.
    if (/^-[^-Su]./.test(word)) pending.unshift(`-${word.slice(2)}`);
    const flag = /^-[^-Su]/.test(word) ? (SHORT[word.charAt(1)] ?? word.slice(0, 2)) : word;
    // Git takes any unambiguous start of a long option.
    const means = (name: string): boolean => flag.length > 3 && name.startsWith(flag.split('=')[0] ?? '');
    const field = (Object.keys(ACTED_ON) as (keyof typeof ACTED_ON)[]).find((key) => means(ACTED_ON[key]));
    if (field) flags[field] = true;
    else if (GIVES_MESSAGE.some(means)) {
      throw refusal(word, 'gives a message', 'Use plain git commit for that, or give a hint: git commit-llm "<hint>"');
    } else if (!flag.startsWith('-') || flag === '--' || CHOOSES_CONTENT.some(means)) {
      throw refusal(word, 'chooses what to commit', 'Stage it with git add, then run git commit-llm');
    } else if (COMMITS_NOTHING.some(means)) throw refusal(word, 'commits nothing', 'Use git commit-llm --dry-run');
    else flags.rest.push(flag, ...(TAKES_VALUE.some(means) && !flag.includes('=') ? pending.splice(0, 1) : []));
  }
  return flags;
}

function refusal(word: string, effect: string, hint: string): Failure {
  return new Failure('usage', `${strong(word)} ${effect}, so it cannot be passed on to git commit`, { hint });
}
