import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { parsePlainConfig } from '../../../src/git/config/read-without-git.ts';
import { expect, test } from '../../support/sandbox.ts';

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
const words = textOf(
  'a',
  'a',
  'B',
  'é',
  '.',
  '-',
  '=',
  ' ',
  ' ',
  '\t',
  '\\n',
  '\\"',
  '\\\\',
  '\\',
  '"',
  '#',
  ';',
  ']',
  '\r',
);
const space = fc.constantFrom('', ' ', '\t');
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (part.generate ? part : fc.constant(part)))).map((all) => all.join(''));
const line = fc.oneof(
  joined(space, '[Kind "', words, '"]', space),
  joined(space, 'myKey', space, '=', space, words),
  joined('key = "', words, '"'),
  joined(space, fc.constantFrom('#', ';', ''), words),
);

test('a config file that is read in process means what git says it does', ({ sandbox }) => {
  let compared = 0;
  const agreesWithGit = fc.property(fc.array(line, { maxLength: 3 }), (lines) => {
    const input = ['[core]', ...lines].join('\n');
    const entries = parsePlainConfig(input);
    if (!entries) return;
    compared++;
    const options = { input, env: sandbox.env, cwd: sandbox.root.path, encoding: 'utf8' } as const;
    const { status, stdout } = spawnSync('git', ['config', '--file', '-', '--list', '-z'], options);
    expect([status, stdout]).toEqual([0, entries.map(({ key, value }) => `${key}\n${value}\0`).join('')]);
  });
  fc.assert(agreesWithGit, { seed: 1, numRuns: 1000 });
  expect(compared).toBeGreaterThan(300);
});

test('a look-up starts no process, unless the config needs git to read it', async ({ repo, sandbox }) => {
  await repo.git('branch', '-m', 'mine');
  await repo.git('branch', 'ours');
  const lookUp = async (...options) => {
    const { stdout, stderr } = await repo.attempt(...options, 'default-branch', '-v');
    return [stdout.trim(), stderr.includes('$ git')];
  };
  await lookUp();
  expect(await lookUp()).toEqual(['mine', false]);
  expect(await lookUp('-c', 'init.defaultBranch=ours')).toEqual(['ours', true]);
  sandbox.home.write({ more: '[init]\ndefaultBranch = ours\n' });
  await repo.git('config', 'include.path', '~/more');
  expect(await lookUp()).toEqual(['ours', true]);
});
