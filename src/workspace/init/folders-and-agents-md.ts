import { mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { statOf } from '../../core/files.ts';
import { setMarkedBlock } from '../../core/user-files/marked-block.ts';
import { readUserText } from '../../core/user-files/user-text.ts';
import { cloneDirectory, pathIn, SECTIONS, type Section } from '../layout.ts';
import type { Manifest, ManifestEntry } from '../manifest/manifest.ts';
import { rewriteUserText } from './rewrite-text.ts';

const BEGIN = '<!-- git worktree-workspace writes from here to its next comment; your own text goes outside. -->';
const END = '<!-- End of what git worktree-workspace writes. -->';
const GENERATED_PART = new RegExp(`${BEGIN}(?:(?!${BEGIN})[^])*?${END}`);

/** Makes everything in a workspace but its manifest and its clones. */
export function writeFoldersAndAgentFiles(root: string, manifest: Manifest): void {
  for (const name of [...SECTIONS, 'docs', 'tasks', 'sketch']) mkdirSync(pathIn(root, name), { recursive: true });
  setMarkedBlock(pathIn(root, '.gitignore'), [...SECTIONS, 'sketch'].map((name) => `/${name}/`).join('\n'));

  const path = pathIn(root, 'AGENTS.md');
  const before = readUserText(path) ?? '';
  const ours = `${BEGIN}\n${describe(root, manifest)}\n${END}`;
  rewriteUserText(
    path,
    GENERATED_PART.test(before) ? before.replace(GENERATED_PART, () => ours) : `${before}${before && '\n'}${ours}\n`,
  );
  // Claude Code and Gemini CLI each look for a file of their own, which can import AGENTS.md.
  for (const name of ['CLAUDE.md', 'GEMINI.md']) {
    if (!statOf(`${root}/${name}`)) writeFileSync(pathIn(root, name), '@./AGENTS.md\n');
  }
}

function describe(root: string, { name = basename(root), description, entries }: Manifest): string {
  const bullets = (section: Section): string =>
    entries
      .filter((entry) => entry.section === section)
      .map(bullet)
      .join('\n') || 'None yet.';
  return `# ${inline(name)}

${inline(description ?? 'A workspace for work that spans several repositories.')}

## Repositories

${bullets('repositories')}

Leave each \`main\` as it is. Work on a branch, in \`repositories/<name>/worktrees/<branch>\`:

- \`git worktree-workspace create <branch>\` makes that worktree in every repository.
- \`git worktree-workspace status\` shows what is changed and what is ahead.
- \`git worktree-workspace merge <branch>\` checks every repository, then lands the branch and removes its worktrees.
- \`git worktree-workspace remove <branch>\` removes the worktrees without merging.

## Sources to read, never to change

${bullets('deps')}

## Other directories

- \`docs/\`: documents that concern more than one repository.
- \`tasks/\`: a file for each task, with its plan and progress.
- \`sketch/\`: scratch work, which git ignores.`;
}

function bullet({ ref, description, ...member }: ManifestEntry): string {
  const path = `\`${cloneDirectory(member)}\``;
  return inline(`- ${path}${ref ? ` at \`${ref}\`` : ''}${description ? `: ${description}` : ''}`);
}

/**
 * Puts text on one line and escapes `<!--`, so that text from the manifest cannot end the generated part of the file.
 */
const inline = (text: string): string => text.replace(/\s+/g, ' ').replaceAll('<!--', '&lt;!--');
