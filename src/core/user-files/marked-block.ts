// The lines that set-up adds to a file of the user's, between two marker comments.
import { readFileSync } from 'node:fs';
import { Failure } from '../failure.ts';
import { unlessMissing, writeAtomically } from '../files.ts';
import { strong } from '../text.ts';

const BEGIN = '# >>> git-worktree-llm >>>';
const END = '# <<< git-worktree-llm <<<';
const BLOCK = new RegExp(`(^|\\n)${BEGIN}\\r?\\n(?:(?!${BEGIN})[^])*?\\n${END}(\\r?\\n|$)`);

// Latin-1 maps each byte to one character, so the user's lines survive in whatever encoding they have.
const readBytes = (path: string): string => unlessMissing(() => readFileSync(path, 'latin1')) ?? '';

export function hasMarkedBlock(path: string): boolean {
  return BLOCK.test(readBytes(path));
}

/**
 * Adds, replaces or (with no `body`) removes the marked block in a file of the user's that takes `#` comments.
 * Adding and then removing gives back the same bytes. Returns whether the file changed.
 */
export function setMarkedBlock(path: string, body: string | undefined): boolean {
  const before = readBytes(path);
  const found = BLOCK.exec(before);
  if (!found && before.split(/\r?\n/).includes(BEGIN)) {
    const hint = `Add the line "${END}" after the block, or delete the block, then run the same command again`;
    throw new Failure('invalid_file', `The block of git-worktree-llm in ${strong(path)} has lost its last line`, {
      hint,
    });
  }
  const head = found ? before.slice(0, found.index) : before;
  const tail = found ? before.slice(found.index + found[0].length) : '';
  const block = body && Buffer.from(`${head && '\n'}${BEGIN}\n${body.trimEnd()}\n${END}\n`).toString('latin1');
  const gap = head && tail && !head.endsWith('\n') ? '\n' : '';
  const after = head + (block ?? gap) + tail;
  if (after !== before) writeAtomically(path, Buffer.from(after, 'latin1'));
  return after !== before;
}
