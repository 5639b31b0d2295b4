import { expect, test } from '../support/sandbox.ts';

const manifest = (version, dependencies) => JSON.stringify({ name: 'app', version, dependencies }, undefined, 2);
const fn = (name, ...body) => `export function ${name}(input) {\n${body.map((line) => `  ${line}\n`).join('')}}\n`;
const load = fn('load', 'return input;');

test.for([
  ['Add save to store.js', 'store.js', load, load + fn('save', 'write(input);')],
  ['Remove save from store.js', 'store.js', load + fn('save', 'write(input);'), load],
  ['Rename load to fetchAll', 'store.js', load, load.replace('load', 'fetchAll')],
  ['Use normalize in load', 'store.js', load, fn('load', 'input = normalize(input);', 'return input;')],
  ['Add retry to net.py', 'net.py', 'import os\n', 'import os\n\ndef retry(call):\n    return call()\n'],
  ['Add --force option', 'cli.py', 'p = parser()\n', 'p = parser()\np.add_argument("-f", "--force")\n'],
  ['Change TIMEOUT from 30 to 60', 'net.py', 'TIMEOUT = 30\n', 'TIMEOUT = 60\n'],
  [
    'Update yaml to 2.1.0',
    'package.json',
    manifest('1.0.0', { yaml: '^2.0.0' }),
    manifest('1.0.0', { yaml: '^2.1.0' }),
  ],
  [
    'Add zod dependency',
    'package.json',
    manifest('1.0.0', { yaml: '2.0.0' }),
    manifest('1.0.0', { yaml: '2.0.0', zod: '4.0.0' }),
  ],
  ['Bump version to 1.1.0', 'package.json', manifest('1.0.0'), manifest('1.1.0')],
  ['Fix typo in guide.md', 'guide.md', 'We recieve it.\n', 'We receive it.\n'],
  ['Update guide.md', 'guide.md', 'It is enabled.\n', 'It is unabled or disabled.\n'],
  ['Update guide.md', 'guide.md', 'They increase it.\n', 'They decrease it.\n'],
  ['Update guide.md', 'guide.md', '# Guide\n```sh\nmake\n```\n', '# Guide\n```sh\n# build first\nmake\n```\n'],
  ['Add retries to app.toml', 'app.toml', 'name = "app"\n', 'name = "app"\nretries = "3"\n'],
  ['Add dist/ to .gitignore', '.gitignore', '*.log\n', '*.log\ndist/\n'],
  ['Add print and remove load', 'store.js', load, fn('print', 'console.log(input);')],
  ['Add age field', 'user.ts', 'interface User {\n}\n', 'interface User {\n  age?: number;\n}\n'],
  ['Update app.js', 'app.js', "go('none');\n", "go('x_Zq7Xw3Kp9Rt5Vm2BZq7Xw3');\n"],
  ['Add Install section to guide.md', 'guide.md', '# Guide\n', '# Guide\n\n## Install\n\nRun it.\n'],
  ['Add comments in load', 'store.js', load, fn('load', '// As it is.', 'return input;')],
  ['Add test for empty input', 'store.test.js', '', "test('empty input', () => {});\n"],
  ['Update password in db.py', 'db.py', 'password = "hunter2"\n', 'password = "hunter3"\n'],
])('%s', async ([subject, path, before, after], { repo }) => {
  await repo.commit('Prepare', { [path]: before });
  repo.write({ [path]: after });
  expect(await repo.git('llm-message')).toBe(subject);
});

test.for([
  [['feat(store): load', 'fix(store): load well'], 'feat(store): add save'],
  [['store: load', 'store: load well'], 'store: add save'],
  [['✨ Load', '🐛 Load well'], '✨ Add save to store.js'],
  [['APP-1: Load.', 'APP-2: Load well.'], 'APP-7: Add save to store.js.'],
] as const)('after %j it writes %s', async ([history, subject], { sandbox }) => {
  const repo = await sandbox.emptyRepository('styled', '-b', 'app-7-save');
  for (const past of history) await repo.commit(past, { 'store.js': `// ${past}\n${load}` });
  repo.write({ 'store.js': repo.read('store.js') + fn('save') });
  expect(await repo.git('llm-message')).toBe(subject);
});

test('a release is worded like the last one', async ({ repo }) => {
  await repo.commit('Release v1.0.0', { 'package.json': manifest('1.0.0') });
  repo.write({ 'package.json': manifest('1.1.0'), 'CHANGELOG.md': '- Entry\n'.repeat(40) });
  expect((await repo.json('llm-message')).subject).toBe('Release v1.1.0');
});

test('a move is named, and several files get a line each', async ({ repo }) => {
  await repo.git('mv', 'README.md', 'GUIDE.md');
  expect(await repo.git('llm-message')).toBe('Rename README.md to GUIDE.md');
  repo.write({ 'store.js': load });
  await repo.git('add', '-A');
  expect(await repo.git('llm-message')).toBe('Add load\n\n- Rename README.md to GUIDE.md');
});

test('a file that moves with its imports, and a function that moves, are named', async ({ repo }) => {
  await repo.commit('Prepare', { 'store.js': load + fn('save', 'write(input);'), 'app.js': "import './store.js';\n" });
  await repo.git('mv', 'store.js', 'db.js');
  repo.write({ 'app.js': "import './db.js';\n" });
  await repo.git('add', '-A');
  expect(await repo.git('llm-message')).toBe('Rename store.js to db.js');
  await repo.commit('Rename it');
  repo.write({ 'db.js': load, 'app.js': repo.read('app.js') + fn('save', 'write(input);') });
  expect(await repo.git('llm-message')).toBe('Move save to app.js');
});

test('a reason for an amended commit joins its message', async ({ repo }) => {
  await repo.commit('Teach the store to load', { 'store.js': load });
  const message = await repo.git('commit-llm', '--amend', '--dry-run', 'use of the store failed');
  expect(message).toBe('Teach the store to load\n\nUse of the store failed');
});

test('a hint is the subject if it reads as one, and otherwise the reason', async ({ repo }) => {
  repo.write({ 'store.js': load });
  expect(await repo.git('llm-message', 'fix the empty start page')).toBe('Fix the empty start page');
  expect(await repo.git('llm-message', 'the start page was empty')).toBe('Add load\n\nThe start page was empty');
});
