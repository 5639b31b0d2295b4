import { expect, test } from '../../support/sandbox.ts';

const manifest = (version, dependencies) => JSON.stringify({ name: 'app', version, dependencies }, undefined, 2);
const fn = (name, ...body) => `export function ${name}(input) {\n${body.map((line) => `  ${line}\n`).join('')}}\n`;
const rust = (name, body) => `pub fn ${name}() {\n    ${body}\n}\n`;
const python = (body) =>
  `class Cache:\n    """(Old.)\n    Holds:\n    """\nclass Store:\n    def save(self):\n${'        step()\n'.repeat(9)}        ${body}\n`;
const scripts = (all) => JSON.stringify({ version: '1.0.0', scripts: all }, undefined, 2);
const cargo = (version) => `[package]\nversion = "2.0.0"\n\n[dependencies.matcher]\nversion = "${version}"\n`;
const maven = (version) =>
  `<dependency>\n    <artifactId>matcher</artifactId>\n    <version>${version}</version>\n</dependency>\n`;
const load = fn('load', 'return input;');

test.for([
  ['Add save to store.js', 'store.js', load, load + fn('save', 'write(input);')],
  ['Remove save from store.js', 'store.js', load + fn('save', 'write(input);'), load],
  ['Rename load to fetchAll', 'store.js', load, load.replace('load', 'fetchAll')],
  ['Update load in store.js', 'store.js', load, fn('load', 'input = normalize(input);', 'return input;')],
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
  ['Fix spelling in guide.md', 'guide.md', 'We recieve it.\n', 'We receive it.\n'],
  ['Update guide.md', 'guide.md', 'It is enabled.\n', 'It is unabled or disabled.\n'],
  ['Replace increase with decrease in guide.md', 'guide.md', 'They increase it.\n', 'They decrease it.\n'],
  ['Update guide.md', 'guide.md', '# Guide\n```sh\nmake\n```\n', '# Guide\n```sh\n# build first\nmake\n```\n'],
  ['Add retries to app.toml', 'app.toml', 'name = "app"\n', 'name = "app"\nretries = "3"\n'],
  ['Add dist/ to .gitignore', '.gitignore', '*.log\n', '*.log\ndist/\n'],
  ['Update store.js', 'store.js', load, fn('print', 'console.log(input);')],
  ['Add User.age to user.ts', 'user.ts', 'interface User {\n}\n', 'interface User {\n  age?: number;\n}\n'],
  ['Update app.js', 'app.js', "go('none');\n", "go('x_Zq7Xw3Kp9Rt5Vm2BZq7Xw3');\n"],
  ['Add Install section to guide.md', 'guide.md', '# Guide\n', '# Guide\n\n## Install\n\nRun it.\n'],
  ['Update comments in load', 'store.js', load, fn('load', '// As it is.', 'return input;')],
  ['Add test for empty input', 'store.test.js', '', "test('empty input', () => {});\n"],
  [
    'Update paths.rs',
    'paths.rs',
    `#[cfg(unix)]\n${rust('name', 'a')}#[cfg(windows)]\n${rust('name', 'b')}`,
    rust('name', 'a'),
  ],
  ['Update PROMPT in theme.zsh', 'theme.zsh', "PROMPT = 'a b\\\n c d'\n", "PROMPT = 'a b c d'\n"],
  [
    'Update clamp in walk.rs',
    'walk.rs',
    rust('clamp', 'a'),
    `${rust('clamp', 'a.min(8)')}#[test]\n${rust('stops_early', 'b();\n    c();\n    d();')}`,
  ],
  [
    'Update load in store.js',
    'store.js',
    load,
    `${fn('load', 'return clean(input);')}function clean(a) {\n  b(a);\n  c(a);\n  d(a);\n  e(a);\n}\n`,
  ],
  ['Update Store.save in store.py', 'store.py', python('pass'), python('self.flush(now=True)')],
  [
    'Add version:patch to package.json',
    'package.json',
    scripts({ test: 'jest' }),
    scripts({ 'version:patch': 'npm version patch', test: 'jest' }),
  ],
  ['Update matcher to 0.4.18', 'Cargo.toml', cargo('0.4.12'), cargo('0.4.18')],
  ['Update matcher to 4.2.0', 'pom.xml', maven('4.1.0'), maven('4.2.0')],
  ['Add c to app.yml', 'app.yml', 'a: 1\nb:\n  x: 1\n  y: 2\n', 'b:\n  x: 1\n  y: 2\nc: 3\na: 1\n'],
  ['Set version to 1.0.0', 'package.json', manifest('1.1.0'), manifest('1.0.0')],
  [
    'Update Install section in guide.md',
    'guide.md',
    `## Install\n${'Text.\n'.repeat(9)}`,
    `## Install\n${'Text.\n'.repeat(9)}More.\n`,
  ],
  ['Update db.py', 'db.py', 'password = "hunter2"\n', 'password = "hunter3"\n'],
])('%s', async ([subject, path, before, after], { repo }) => {
  await repo.commit('Prepare', { [path]: before });
  repo.write({ [path]: after });
  expect(await repo.git('llm-message')).toBe(subject);
});

test.for([
  [['feat(store): load', 'fix(store): load well'], 'feat(store): add save'],
  [['feat: ✨ load', 'fix: 🐛 load well'], 'feat: ✨ add save to store.js'],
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

test('a file that moves with its imports is named, and a function that moves is neither added nor removed', async ({
  repo,
}) => {
  await repo.commit('Prepare', { 'store.js': load + fn('save', 'write(input);'), 'app.js': "import './store.js';\n" });
  await repo.git('mv', 'store.js', 'db.js');
  repo.write({ 'app.js': "import './db.js';\n" });
  await repo.git('add', '-A');
  expect(await repo.git('llm-message')).toBe('Rename store.js to db.js');
  await repo.commit('Rename it');
  repo.write({ 'db.js': load, 'app.js': repo.read('app.js') + fn('save', 'write(input);') });
  expect(await repo.git('llm-message')).toBe('Update app.js and db.js');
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

test('a wide change comes before one script, and an upgrade before the files that it renames', async ({ repo }) => {
  const files = (node, flag) => ({
    ...Object.fromEntries(
      [...'abcdef'].map((name) => [`${name}/package.json`, `{\n  "engines": {\n    "node": ">=${node}"\n  }\n}\n`]),
    ),
    '.husky/pre-commit': `yarn ${flag} build\n`,
  });
  await repo.commit('Prepare', { ...files(18, ''), 'pom.xml': maven('4.1.0'), 'lib/matcher-4.1.0.txt': 'Licence\n' });
  repo.write(files(22, '--ignore-engines'));
  await repo.git('commit-llm');
  expect(await repo.git('log', '-1', '--format=%s')).toBe('Change node from 18 to 22');
  repo.write({ 'pom.xml': maven('4.2.0') });
  await repo.git('mv', 'lib/matcher-4.1.0.txt', 'lib/matcher-4.2.0.txt');
  await repo.git('add', '-A');
  expect((await repo.json('llm-message')).subject).toBe('Update matcher to 4.2.0');
});

test("a changelog's one new entry is the subject, unless it comes with a new version's heading", async ({ repo }) => {
  await repo.commit('Prepare', { 'store.js': load, 'CHANGELOG.md': '# Changes\n' });
  const entry = '- Fix a crash on empty\n  input. It was rare (#12).\n';
  repo.write({ 'store.js': fn('load', 'return input ?? [];'), 'CHANGELOG.md': `# Changes\n${entry}` });
  expect((await repo.json('llm-message')).subject).toBe('Fix a crash on empty input');
  repo.write({ 'CHANGELOG.md': `# Changes\n## 1.1\n${entry}` });
  expect((await repo.json('llm-message')).subject).toBe('Update load in store.js');
});

test("a worktree's task is the subject of its first commit alone", async ({ sandbox, repo }) => {
  sandbox.program('claude', 'echo "run();" > a.js');
  await repo.git('worktree-llm', 'topic', '-p', 'Please make the uploads retry. Start with the client.');
  const topic = repo.at('.worktrees/topic');
  await topic.git('commit-llm', '--model', 'builtin');
  topic.write({ 'store.js': load });
  await topic.git('commit-llm', '--model', 'builtin');
  expect(await topic.git('log', '-2', '--format=%s')).toBe('Add load\nMake the uploads retry');
});

test('fix and feat need evidence', async ({ sandbox }) => {
  const repo = await sandbox.emptyRepository('styled', '-b', 'main');
  for (const past of ['fix: load', 'fix: load well']) await repo.commit(past, { 'store.js': fn('load', `// ${past}`) });
  const typeOf = async (checkout, ...hint) => {
    checkout.write({ 'store.js': fn('load', 'return input ?? [];') });
    return (await checkout.git('llm-message', ...hint)).split(':')[0];
  };
  expect(await typeOf(repo)).toBe('chore');
  expect(await typeOf(repo, 'support empty input')).toBe('feat');
  await repo.git('switch', '-c', 'fix/empty');
  expect(await typeOf(repo)).toBe('fix');
  await repo.git('worktree-create', 'topic', '--mode', 'bugfix');
  expect(await typeOf(repo.at('.worktrees/topic'))).toBe('fix');
});
