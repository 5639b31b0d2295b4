import { readdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { expect, projectRoot, test } from '../../support/sandbox.ts';

const directory = join(projectRoot, 'skills');
const skills = readdirSync(directory);
const textOf = (name) => readFileSync(join(directory, name, 'SKILL.md'), 'utf8');

const OUR_COMMAND = /\bgit (worktree-(?:setup|agent) \w+|worktree-\w+|commit-llm|llm-message|default-branch)/;
const flagsIn = (text) => text.match(/(?<![\w-])--?[a-z][a-z-]*/g) ?? [];

/** Each piece of code, whether it stands in backticks or on a line of its own. */
const codeIn = (text) => [...text.matchAll(/`([^`\n]+)`|^ *(git .*)$/gm)].map(([, inline, line]) => inline ?? line);

test.for(skills)('every command and flag that %s names exists', async (name, { sandbox }) => {
  const pieces = codeIn(textOf(name));
  const commands = [...new Set(pieces.flatMap((piece) => OUR_COMMAND.exec(piece)?.[1] ?? []))];
  expect(commands).not.toEqual([]);
  const flags = {};
  for (const command of commands) {
    const options = (await sandbox.root.git(...command.split(' '), '-h')).match(/^ {2}-\S+(?: --\S+)?/gm);
    flags[command] = flagsIn(options.join(' '));
  }
  for (const piece of pieces) {
    // A flag that stands alone belongs to one of the skill's commands.
    const known = flags[OUR_COMMAND.exec(piece)?.[1]] ?? Object.values(flags).flat();
    expect(known, piece).toEqual(expect.arrayContaining(flagsIn(piece)));
  }
});

test('every value that a skill asks git worktree-status for exists', async ({ repo }) => {
  const keys = skills.flatMap((name) => [...textOf(name).matchAll(/--get ([\w.]+)/g)].map(([, key]) => key));
  expect(keys).not.toEqual([]);
  for (const key of keys) await repo.git('worktree-status', '--get', key);
});

test('each installed skill starts with its name and a description', async ({ sandbox: { home } }) => {
  await home.git('worktree-setup', 'agent', 'codex', '--skills');
  for (const name of skills) {
    const [before, frontMatter] = home.read(`.agents/skills/${name}/SKILL.md`).split(/^---$/m);
    expect([before, parse(frontMatter)]).toEqual(['', { name, description: expect.stringContaining('Use ') }]);
  }
});

test("a repository's skills can be committed, installed again and taken out", async ({ repo }) => {
  await repo.git('worktree-setup', 'skills');
  for (const place of ['.claude', '.agents']) expect(repo.has(`${place}/skills/worktree-setup/SKILL.md`)).toBe(true);
  await repo.commit('Add skills');
  await repo.git('worktree-setup', 'skills');
  expect(await repo.status()).toBe('');
  repo.write({ '.claude/skills/worktree-list/SKILL.md': 'Ours\n' });
  await repo.git('worktree-setup', 'skills', '--uninstall');
  expect([repo.has('.agents'), readdirSync(repo.at('.claude/skills').path)]).toEqual([false, ['worktree-list']]);
});

test('no skill is written through a link that leaves the worktree', async ({ repo, sandbox: { home } }) => {
  symlinkSync(home.path, repo.at('.agents').path);
  expect((await repo.json('worktree-setup', 'skills')).error.code).toBe('invalid_file');
  expect([home.has('skills'), repo.has('.claude')]).toEqual([false, false]);
});

test('Codex and Gemini CLI share one copy of the skills, which goes with the last of them', async ({
  sandbox: { home },
}) => {
  await home.git('worktree-setup', 'agent', 'gemini', '--skills');
  // Release 0.1.0 put Gemini's copies here.
  renameSync(home.at('.agents/skills').path, home.at('.gemini/skills').path);
  await home.git('worktree-setup', 'agent', 'codex', '--skills');
  expect([home.has('.gemini/skills'), home.has('.agents/skills')]).toEqual([false, true]);
  await home.git('worktree-setup', 'agent', 'codex', '--uninstall');
  expect(home.has('.agents/skills')).toBe(true);
  await home.git('worktree-setup', 'agent', 'gemini', '--uninstall');
  expect(home.has('.agents')).toBe(false);
});
