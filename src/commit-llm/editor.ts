import { resolve } from 'node:path';
import type { Context } from '../context/context.ts';
import { readUserText } from '../core/user-files/user-text.ts';
import { asComment, SCISSORS, stripComments } from '../git/commits/make-commit.ts';
import type { Git } from '../git/run.ts';
import { expandHome } from '../platform/paths.ts';

/** What `git commit --edit` is to open. */
export interface Draft {
  text: string;
  /**
   * True if the comments go below a scissors line, because the message has a line that git would take for a comment.
   */
  scissors: boolean;
}

/** Puts the message above the text of `commit.template`, as git omits the template when it is given a message. */
export async function draftForEditor(context: Context, git: Git, message: string): Promise<Draft> {
  const drafted = new Set(message.split('\n').filter(Boolean));
  // A message that was edited before already has the template's lines.
  const template = readTemplate(context, git.cwd)
    .split('\n')
    .filter((line) => !drafted.has(line));
  const text = `${message}\n\n${template.join('\n').replace(/^\n+/, '')}`;
  const picksOwnCommentChar = context.repo.config.get('core.commentChar') === 'auto';
  if (picksOwnCommentChar || (await stripComments(git, message)) === message) return { text, scissors: false };

  const scissors = await asComment(git, SCISSORS);
  const isComment = (line: string): boolean => line.startsWith(scissors.slice(0, scissors.indexOf(' ')));
  const lines = [message, '', ...template.filter((line) => !isComment(line)), scissors, ...template.filter(isComment)];
  return { text: `${lines.join('\n')}\n`, scissors: true };
}

function readTemplate({ host, repo }: Context, top: string): string {
  const path = repo.config.get('commit.template')?.replace(/^:\(optional\)/, '');
  return (path && readUserText(resolve(top, expandHome(host, path)))) || '';
}
