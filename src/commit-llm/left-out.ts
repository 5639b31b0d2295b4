// Tells the user what was not staged for them, and why.
import type { Context } from '../context/context.ts';
import { Failure } from '../core/failure.ts';
import { listed, shellQuote, strong } from '../core/text.ts';
import type { Unstageable } from '../git/index/staging-policy.ts';
import type { Staged } from './stage.ts';

const EXPLANATIONS: Record<Unstageable, [what: string, hint: string]> = {
  'nested-repository': [
    'a repository or worktree of its own',
    'List it in .gitignore, or add it with git submodule add',
  ],
  'ignored-link': [
    'a link to an ignored directory',
    'To ignore the link too, list it in .gitignore with no / at the end',
  ],
  'phantom-change': [
    'unchanged, although .gitattributes now says to store it differently',
    'To convert it, stage it with git add',
  ],
  'stale-submodule': [
    'a submodule that was left behind when its pointer moved',
    'Run git submodule update, or to record the older commit, stage it with git add',
  ],
  'outdated-submodule': [
    'a submodule that lacks the commit recorded for it',
    'Rebase the work there on the recorded commit, or to replace that commit, stage it with git add',
  ],
};

export function warnOfLeftOut({ report }: Context, { secrets, unstageable }: Staged): void {
  if (secrets.length > 0) {
    const hint = 'List it in .gitignore, or stage it yourself with git add';
    report.warn(`Left out ${strong(listed(secrets))}, which may be secret`, hint);
  }
  for (const reason of new Set(unstageable.values())) {
    const paths = [...unstageable.keys()].filter((path) => unstageable.get(path) === reason);
    const [what, hint] = EXPLANATIONS[reason];
    report.warn(`Left out ${strong(listed(paths))}, which is ${what}`, hint);
  }
}

export function secretFiles({ secrets, worktree }: Staged): Failure {
  const add = `git -C ${shellQuote(worktree.path)} add -- ${secrets.slice(0, 5).map(shellQuote).join(' ')}`;
  return new Failure('secret_files', `Nothing was committed: ${strong(listed(secrets))} may be secret`, {
    hint: `List it in .gitignore, or stage it yourself with ${add}, then run the same command again`,
    files: secrets,
  });
}
