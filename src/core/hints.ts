import { Failure } from './failure.ts';
import { shellQuote } from './text.ts';

/**
 * The git subcommands that hints name and that depend on the current directory. Without a list, the word "git" in a
 * sentence would be taken for a command.
 */
const SUBCOMMANDS =
  'worktree-(?!workspace|help)|worktree unlock|commit-llm|llm-message|config (?!--global)|' +
  '(?:add|branch|commit|fetch|fsck|merge|pull|rebase|remote|reset|revert|submodule|switch)\\b';
/** A quoted word is matched whole, so that a task or a message inside the quotes is not changed. */
const QUOTED_WORD_OR_GIT = new RegExp(`(?<=[\\s=])'(?:'\\\\''|[^'])*'|\\bgit (?=${SUBCOMMANDS})`, 'g');

/** Makes the commands of a hint that was written for `directory` work from anywhere. */
export function hintFrom(directory: string, hint: string): string {
  return hint.replace(QUOTED_WORD_OR_GIT, (match) => (match === 'git ' ? `git -C ${shellQuote(directory)} ` : match));
}

export function withHint(failure: Failure, hint: string): Failure {
  return new Failure(failure.code, failure.message, { hint, files: failure.files, cause: failure.cause });
}
