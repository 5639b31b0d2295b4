import { unwrap } from '../../src/commit-llm/message/reply.ts';
import { detectConvention } from '../../src/commit-llm/voice/convention.ts';
import { brokenRules } from '../../src/commit-llm/voice/rules.ts';
import { expect, test } from '../support/model-server.ts';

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

test.for([
  ['```\nAdd it\n\nWhy.\n```', 'Add it\n\nWhy.'],
  ['Here is the commit message:\n\n```text\nAdd it\n```\n\nIt follows the style.', 'Add it'],
  ['"Add it"', 'Add it'],
  ["'Don't add it'", "Don't add it"],
  ['**Commit message:** `Add it`', 'Add it'],
  ['<thinking>\nHmm\n</thinking>\n\n# Add it', 'Add it'],
  ['The user wants a message.\n</think>\nAdd it', 'Add it'],
  ['The user wants a message.</think>Add it', 'Add it'],
  ['Add it\r\n\r\nLet me know if you want changes!', 'Add it'],
  ['Add \u001b[31mit', 'Add it'],
  ['Thinking...\nHmm\n...done thinking.\n\nAdd it', 'Add it'],
  ['The diff adds it.\n\nCommit message:\n\n```\nAdd it\n```', 'Add it'],
  ['Subject: Add it\n\nBody: Why.', 'Add it\n\nWhy.'],
  ['`a` replaces `b`'],
  ['"Open" becomes "Load"'],
  ['Strip <think> and </think> from replies'],
  ['title: fix the spacing'],
  ['Add it\n\nUse it so:\n\n```\nit()\n```'],
])('%j is unwrapped, and no more', ([reply, expected = reply]) => {
  expect(unwrap(reply)).toBe(expected);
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

test.for([
  ['JSON', '{"subject": "Run it"}'],
  ['a choice', '1. Run it\n2. Call run'],
  ['a question', 'The diff is unclear. What should it say?'],
  ['a paragraph', 'It runs and '.repeat(20)],
  ['the prompt', ({ prompt }) => prompt],
] as const)('%s is never committed as a message', async ([, reply], { repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  model.reply(reply);
  expect((await repo.json('commit-llm')).error.code).toBe('model_empty');
});

test("an issue's number stays only if the model was given it", async ({ repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  model.reply('Run it (#123)\n\nFixes #7\nCloses #99');
  expect(await repo.git('llm-message', 'for issue 7')).toBe('Run it\n\nFixes #7');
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
