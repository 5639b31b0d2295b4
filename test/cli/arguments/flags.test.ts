import { readFileSync } from 'node:fs';
import { expect, projectRoot, test } from '../../support/sandbox.ts';

const specs = JSON.parse(readFileSync(`${projectRoot}/dist/commands.json`, 'utf8')).flatMap(([, own]) => own);
const options = specs.flatMap(({ words, options }) => options.map((option) => ({ ...option, in: words.join(' ') })));

/** The keys for which `factOf` differs between two options. */
function disagreements(keyOf, factOf) {
  const seen = new Map();
  for (const option of options.filter(keyOf)) {
    seen.set(keyOf(option), { ...seen.get(keyOf(option)), [factOf(option)]: option.in });
  }
  return [...seen].filter(([, values]) => Object.keys(values).length > 1);
}

const letterOf = ({ names }) => names.find((name) => !name.startsWith('--'));
const nameOf = ({ names }) => names.at(-1);

test('a letter stands for one flag, and a flag has one letter, in every command', () => {
  expect(disagreements(letterOf, nameOf)).toEqual([]);
  expect(disagreements(nameOf, letterOf)).toEqual([]);
});

test('a flag takes the same kind of value in every command', () => {
  expect(disagreements(nameOf, ({ value }) => value)).toEqual([]);
});

test('every option has a description, and every operand a name', () => {
  const unnamed = ({ name }) => name === 'argument' || name.includes('#');
  expect(specs.filter(({ positionals }) => positionals.some(unnamed)).map(({ words }) => words)).toEqual([]);
  expect(options.filter(({ description, value }) => !description || value === 'value')).toEqual([]);
});

test('a command takes its branch as the first operand or with --branch', async ({ repo }) => {
  const takesBranch = specs.filter(({ positionals }) => positionals.some(({ name }) => name.startsWith('branch')));
  const lacking = takesBranch.filter(({ options }) => !options.some((option) => nameOf(option) === '--branch'));
  expect(lacking.map(({ words }) => words)).toEqual([]);

  const topic = repo.at(await repo.git('worktree-create', '--branch', 'topic'));
  expect(await repo.git('worktree-status', '--branch=topic', '--get', 'path')).toBe(topic.path);
  expect(await repo.json('worktree-log', 'topic')).toEqual(await repo.json('worktree-log', '--branch', 'topic'));
  await repo.git('worktree-remove', '--branch', 'topic');
  expect(topic.has()).toBe(false);
});

test('letters that the help no longer shows still work', async ({ repo }) => {
  await repo.worktree('one');
  await repo.worktree('two');
  expect((await repo.json('worktree-log', '-n1')).operations).toHaveLength(1);
  expect(await repo.json('worktree-run', '-f')).toEqual(await repo.json('worktree-run', '--follow'));
  expect((await repo.at('..').json('worktree-clone', '-b', 'one', repo.path, 'copy')).path).toMatch(/copy\/one$/);
});
