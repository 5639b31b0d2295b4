import { detectConvention } from '../../../src/commit-llm/conventions/convention.ts';
import { brokenRules } from '../../../src/commit-llm/conventions/rules.ts';
import { expect, test } from '../../support/model-server.ts';

const conventionOf = (subjects, branch?) =>
  detectConvention(
    subjects.map((subject) => ({ subject, author: 'Test' })),
    branch,
  );

test.for([
  [
    ['feat(ui): add a menu', 'fix: stop a leak (#12)', 'docs: explain'],
    'fix(db): close it',
    ['Close it', 'fix: Close it', 'oops: close it'],
  ],
  [
    ['net: retry', 'docs: explain', 'fs/ext4: flush'],
    'docs: close it',
    ['feat: close it', 'close it', 'net: close it.'],
  ],
  [['[core] Retry', '[ui] Draw'], '[db] Close it', ['db: Close it', '[db] close it']],
  [['✨ Add a menu', '🐛 Stop a leak'], '♻️ Close it', ['Close it']],
  [
    ['Add a menu', 'Revert "fix: it"', 'Stop a leak'],
    'URL parsing is stricter',
    ['fix: Close it', 'close it', `Close ${'it '.repeat(30)}`],
  ],
  [['[APP-1] Add a menu', '[APP-2] Stop a leak'], '[APP-77] Close it', ['Close it', '[APP-2] Close it']],
  [['Fehler im Menü behoben', 'Suche für die Liste hinzugefügt'], 'Datei schließen', ['Add the file to the list']],
  [['修复内存泄漏', '添加菜单'], '关闭文件', ['Add the file to the list']],
] as const)('the convention of %j is found and checked', ([history, good, bad]) => {
  const convention = conventionOf(history, 'feature/app-77-close');
  expect(brokenRules(convention, good)).toEqual([]);
  expect(bad.filter((subject) => brokenRules(convention, subject).length === 0)).toEqual([]);
});

test('a reply that breaks the convention is asked for once more', async ({ repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  model.reply('feat: run it', 'Run it');
  expect(await repo.git('llm-message')).toBe('Run it');
  expect(model.requests[0].prompt).toContain('Use no prefix');
  expect(model.prompt).toMatch(/<correction>.*Use no prefix.*feat: run it/s);

  model.reply('feat: run it');
  const { stdout, stderr } = await repo.attempt('llm-message');
  expect([stdout, model.requests.length]).toEqual(['feat: run it\n', 4]);
  expect(stderr).toContain('did not follow this');
});

test('a prefix that the model leaves out twice is taken from the history', async ({ repo, model }) => {
  for (const text of ['1', '2']) await repo.commit(`docs: explain ${text}`, { 'guide.md': text });
  repo.write({ 'guide.md': '3' });
  model.reply('Explain more.');
  expect(await repo.git('llm-message')).toBe('docs: explain more');
});

test('a tiny change gets no essay', async ({ repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  model.reply(`Run it\n\n${'This commit improves things. '.repeat(12)}`, 'Run it');
  expect(await repo.git('llm-message')).toBe('Run it');
});

test('a copy of a past message about another file is never committed', async ({ repo, model }) => {
  await repo.commit('Speed up parser.js', { 'parser.js': '1\n' });
  repo.write({ 'a.js': 'run();\n' });
  model.reply('Speed up parser.js');
  expect((await repo.json('commit-llm')).error.message).toContain('copy of a past one');
});

test.for([
  [
    'commitlint.config.js',
    "require('fs').writeFileSync('ran', '');\nexport default { rules: {\n// 'scope-empty': [2, 'always'],\n'type-enum': [2, 'always', ['feat', 'task']], 'header-max-length': [RuleConfigSeverity.Error, 'always', 60] } };",
  ],
  [
    '.commitlintrc.yml',
    'rules:\n  type-enum:\n    - 2\n    - always\n    - [feat, task]\n  header-max-length: [2, always, 60]\n',
  ],
  [
    'package.json',
    '{"commitlint": {"rules": {"type-enum": [2, "always", ["feat", "task"]], "header-max-length": [2, "always", 60]}}}',
  ],
])('the rules in %s come before the history, and no code runs', async ([name, text], { repo }) => {
  await repo.commit('Add rules', { [name]: text });
  repo.write({ 'README.md': '# Other\n' });
  const prompt = await repo.git('-c', 'worktree-llm.language=French', 'llm-message', '--show-prompt');
  expect(prompt).toMatch(
    /"type\(scope\): description", with one of these types: feat, task\..*over 60 characters.*French/s,
  );
  expect(await repo.git('llm-message')).toMatch(/^(feat|task): /);
  expect(repo.has('ran')).toBe(false);
});

test('a commitlint config that cannot be read is a warning', async ({ repo }) => {
  repo.write({ '.commitlintrc.yml': 'rules: [' });
  const { status, stderr } = await repo.attempt('llm-message');
  expect([status, stderr]).toEqual([0, expect.stringContaining('rules in .commitlintrc.yml are not being used')]);
});

test.for([
  ['English', '把第一个数字写成单词', 'Run it'],
  ['de', 'Add the call to the app', 'Aufruf hinzufügen'],
  ['Japanese', 'Call the app', 'アプリを呼び出す'],
])('a reply that is not in %s is sent back', async ([language, wrong, right], { repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  model.reply(wrong, right);
  expect(await repo.git('-c', `worktree-llm.language=${language}`, 'llm-message')).toBe(right);
});

test("a body that commitlint demands is asked for, and wrapped to commitlint's width", async ({ repo, model }) => {
  const rules = { 'body-empty': [2, 'never'], 'body-max-line-length': [2, 'always', 30] };
  await repo.commit('Add rules', { '.commitlintrc.json': JSON.stringify({ rules }) });
  repo.write({ 'a.js': 'run();\n' });
  model.reply('Run it', 'Run it\n\nThe app did nothing when it was started.');
  expect(await repo.git('llm-message')).toBe('Run it\n\nThe app did nothing when it\nwas started.');
});
