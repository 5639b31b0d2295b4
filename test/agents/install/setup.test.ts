import { lstatSync, mkdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { JsonFile } from '../../../src/core/user-files/json-file.ts';
import { expect, test } from '../../support/sandbox.ts';
import { SETTINGS } from '../stand-in.ts';

const theirs = { Stop: [{ hooks: [{ type: 'command', command: 'say git-worktree-llm is done' }] }], SessionEnd: [] };
const settings = { model: 'opus', env: { NAME: 'Zoë' }, hooks: theirs };

const FILES = {
  'two spaces': `${JSON.stringify(settings, undefined, 2)}\n`,
  'one line': JSON.stringify(settings),
  'tabs, CRLF and a byte-order mark': `\uFEFF${JSON.stringify(settings, undefined, '\t').replaceAll('\n', '\r\n')}`,
  comments: '// mine\n{\n  "big": 12345678901234567890, /* exact */\n  "theme": "dark" // last\n}\n',
  'empty hooks': '{\n  "hooks": {},\n  "a": [1,2]\n}\n',
  'an empty object': '{}',
};

test.for(Object.keys(FILES))('set-up can be repeated and undone in a file with %s', async (kind, { sandbox }) => {
  const { home } = sandbox;
  home.write({ [SETTINGS.claude]: FILES[kind] });
  const path = home.at(SETTINGS.claude).path;
  const before = new JsonFile(path).get([]);
  expect((await home.json('worktree-setup', 'agent', 'claude')).files).toEqual([{ path, changed: true }]);
  const after = new JsonFile(path).get([]);
  expect({ ...after, hooks: before.hooks }).toEqual(before);
  expect(after.hooks.Stop.slice(0, -1)).toEqual(before.hooks?.Stop ?? []);
  expect(after.hooks.Stop.at(-1).hooks[0].command).toContain('agent-event claude');

  expect((await home.json('worktree-setup', 'agent', 'claude')).files).toEqual([{ path, changed: false }]);
  await home.git('worktree-setup', 'agent', 'claude', '--uninstall');
  expect(home.read(SETTINGS.claude)).toBe(FILES[kind]);
});

test('adding to any JSON file and removing the addition gives back its bytes', ({ sandbox }) => {
  const { path } = sandbox.root.at('any.json');
  const object = fc.dictionary(fc.constantFrom('a', 'b', '//'), fc.jsonValue({ maxDepth: 2 }));
  const list = fc.option(fc.array(fc.jsonValue({ maxDepth: 1 }), { maxLength: 2 }), { nil: undefined });
  fc.assert(
    fc.property(object, list, fc.constantFrom('', '\t', '    '), (others, items, indent) => {
      const text = JSON.stringify({ ...others, items }, undefined, indent);
      sandbox.root.write({ [path]: text });
      const file = new JsonFile(path);
      file.append(['items'], { ours: true });
      file.save();
      const before = JSON.parse(text);
      const expected = { ...before, items: [...(before.items ?? []), { ours: true }] };
      expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(expected);
      file.remove(items ? ['items', items.length] : ['items']);
      file.save();
      expect(readFileSync(path, 'utf8')).toBe(text);
    }),
  );
});

test('uninstalling keeps what the user added since, even inside our own entry', async ({ sandbox: { home } }) => {
  await home.git('worktree-setup', 'agent', 'gemini');
  const edited = JSON.parse(home.read(SETTINGS.gemini));
  const mine = { type: 'command', command: 'mine' };
  edited.hooks.AfterAgent[0].hooks.push(mine);
  home.write({ [SETTINGS.gemini]: JSON.stringify({ ...edited, theme: 'dark' }, undefined, 2) });
  await home.git('worktree-setup', 'agent', 'gemini', '--uninstall');
  expect(JSON.parse(home.read(SETTINGS.gemini))).toEqual({ hooks: { AfterAgent: [{ hooks: [mine] }] }, theme: 'dark' });
});

test('a hook whose command the user has edited is neither replaced nor removed', async ({ sandbox: { home } }) => {
  await home.git('worktree-setup', 'agent', 'gemini');
  const text = home.read(SETTINGS.gemini).replace('|| true', '|| true; my-logger');
  home.write({ [SETTINGS.gemini]: text });
  await home.git('worktree-setup', 'agent', 'gemini');
  expect(home.read(SETTINGS.gemini)).toBe(text);
  await home.git('worktree-setup', 'agent', 'gemini', '--uninstall');
  expect(home.read(SETTINGS.gemini).match(/agent-event.*/g)).toEqual([expect.stringContaining('my-logger')]);
});

test('a file that we made stays once it has a comment, or has become a link', async ({ sandbox: { home } }) => {
  for (const name of ['gemini', 'claude']) await home.git('worktree-setup', 'agent', name);
  home.write({ [SETTINGS.gemini]: `// mine\n${home.read(SETTINGS.gemini)}` });
  renameSync(home.at(SETTINGS.claude).path, home.at('dotfile.json').path);
  symlinkSync('../dotfile.json', home.at(SETTINGS.claude).path);
  for (const name of ['gemini', 'claude']) await home.git('worktree-setup', 'agent', name, '--uninstall');
  expect([SETTINGS.gemini, SETTINGS.claude].map((path) => home.read(path))).toEqual(['// mine\n{}\n', '{}\n']);
});

test.for(['claude', 'codex', 'gemini', 'opencode'])('no file is left of a set-up of %s', async (name, { sandbox }) => {
  const { home } = sandbox;
  const present = (files) => files.filter(({ path }) => home.has(path));
  const preview = await home.json('worktree-setup', 'agent', name, '--skills', '--print');
  expect(preview.text).toContain('agent-event');
  expect(present(preview.files)).toEqual([]);
  const { files } = await home.json('worktree-setup', 'agent', name, '--skills');
  expect(present(files)).toEqual(preview.files);
  await home.git('worktree-setup', 'agent', name, '--uninstall');
  expect(present(files)).toEqual([]);
});

test('a linked settings file stays linked and private, in the directory that the agent is told to use', async ({
  sandbox: { home },
}) => {
  home.write({ 'dotfiles/claude.json': '{}\n' }, 0o600);
  mkdirSync(home.at('work').path);
  symlinkSync('../dotfiles/claude.json', home.at('work/settings.json').path);
  await home.run('git', ['worktree-setup', 'agent', 'claude'], { env: { CLAUDE_CONFIG_DIR: home.at('work').path } });
  expect(home.read('dotfiles/claude.json')).toContain('agent-event');
  expect(lstatSync(home.at('work/settings.json').path).isSymbolicLink()).toBe(true);
  expect(statSync(home.at('dotfiles/claude.json').path).mode & 0o777).toBe(0o600);
});

test.for([
  ['{\n  "a": 1\n  "b": 2\n}', ':3 is not valid JSON: comma expected'],
  ['[]', ':1 is not a JSON object'],
  ['{\n"hooks": []}', ':2 has a value for "hooks" that is not an object'],
  ['{"hooks": {\n\n"Stop": "x"}}', ':3 has a value for "hooks.Stop" that is not an array'],
  [Buffer.from('\uFEFF{}', 'utf16le'), 'is in UTF-16'],
  [Buffer.from('{\n"a": "é"}', 'latin1'), ':2 is not valid UTF-8'],
])('a bad settings file is named with its line, and nothing changes (%#)', async ([text, problem], { sandbox }) => {
  const { home } = sandbox;
  home.write({ [SETTINGS.claude]: text });
  const { error } = await home.json('worktree-setup', 'agent', 'claude', '--skills');
  expect(error).toMatchObject({ code: 'invalid_file', message: expect.stringContaining(problem) });
  expect(readFileSync(home.at(SETTINGS.claude).path)).toEqual(Buffer.from(text));
  expect(home.has('.claude/skills')).toBe(false);
});

test('the worktree hooks are added only on request, and stay until they are turned off', async ({ sandbox }) => {
  const hasThem = async (...flags) => {
    await sandbox.home.git('worktree-setup', 'agent', 'claude', ...flags);
    return 'WorktreeCreate' in JSON.parse(sandbox.home.read(SETTINGS.claude)).hooks;
  };
  expect([await hasThem(), await hasThem('--worktrees'), await hasThem(), await hasThem('--no-worktrees')]).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('a skill that the user wrote or edited is neither replaced nor removed', async ({ sandbox: { home } }) => {
  const [own, edited] = ['list', 'merge'].map((name) => `.claude/skills/worktree-${name}/SKILL.md`);
  home.write({ [own]: 'Mine\n' });
  await home.git('worktree-setup', 'agent', 'claude', '--skills');
  const text = home.read(edited).replace('\n\n', '\n\nAlways squash.\n\n');
  home.write({ [edited]: text });
  for (const flag of ['--skills', '--uninstall']) {
    expect((await home.attempt('worktree-setup', 'agent', 'claude', flag)).stderr).toContain(edited);
    expect([home.read(own), home.read(edited)]).toEqual(['Mine\n', text]);
  }
});

test('an unknown agent, or a flag that it lacks, is wrong usage', async ({ sandbox: { home } }) => {
  for (const args of [[], ['aider'], ['codex', '--worktrees']])
    expect((await home.attempt('worktree-setup', 'agent', ...args)).status).toBe(2);
});
