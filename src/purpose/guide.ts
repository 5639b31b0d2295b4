// A worktree's purpose, in words for the agent that works there.
import type { Mode, Purpose } from '../api/worktree.ts';
import { nameOf, type Worktree } from '../git/worktrees/worktrees.ts';

const RULES: Record<Mode, string> = {
  main: 'Keep changes small and safe. Anything larger belongs in a worktree of its own.',
  feature: 'Build the feature, with its tests and docs. Leave unrelated code alone.',
  bugfix: 'Fix the one fault, with a test that shows it. Add no feature and do no refactoring.',
  experiment: 'Try whatever helps. This work may be thrown away, so do not merge it unless asked.',
  review: 'Read, run and comment. Do not change or commit the code under review.',
};

/** The paragraphs are Markdown. */
export function guideParagraphs(worktree: Worktree, { mode, description, ticket, exit }: Purpose): string[] {
  return [
    `# Worktree of \`${nameOf(worktree)}\``,
    description,
    `Mode: **${mode}**. ${RULES[mode]}`,
    ticket && `Ticket: ${ticket}`,
    exit && `The work is finished when: ${exit}`,
    'Work in this directory only, as other agents may be using the other worktrees.',
  ].flatMap((paragraph) => paragraph || []);
}
