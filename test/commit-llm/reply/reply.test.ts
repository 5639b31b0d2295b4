import { readSubjectAndBody } from '../../../src/commit-llm/reply/read.ts';
import { wrapBody } from '../../../src/commit-llm/reply/wrap-body.ts';
import { expect, test } from '../../support/model-server.ts';

const instructions = 'A line with + was added, and a line with - was removed.';

/** The message in a reply about a change that adds `line`, or else the kind of failure. */
function read(reply, line = 'run();') {
  const files = [{ path: 'a.js', lines: [`+${line}`] }];
  const reading = readSubjectAndBody({ text: reply, instructions }, {
    files,
    purpose: {},
    earlier: [],
    convention: { scopes: [] },
  } as never);
  return reading.kind === 'usable' ? reading.value : reading.kind === 'failed' ? reading.code : reading.kind;
}

test.for([
  'Anything at all.\n<commit-message>Add it</commit-message>\nAnd more.',
  '<commit-message>\n```\nAdd it\n```\n</commit-message>',
  '<commit-message>Draft</commit-message> No, better: <commit-message>Add it</commit-message>',
  '<think><commit-message>Draft</commit-message></think>Add it',
  '<commit-message>Add it</commit-message>\nIt is between <commit-message> and </commit-message>.',
  '<commit-message>Add it',
  '<git-commit-message>Add it</git-commit-message>',
  'Add it\n\n<git-diff>\nadded a.js +1 -0',
  'Add it</commit-message>',
  'Got it, here is the commit message:\n\nAdd it',
  'Voici le message :\n\nAdd it',
  'Sure, happy to help!\n\nAdd it',
  'A good commit message for this change would be: "Add it" This clearly states the purpose.',
  'Add it\n\nA line with + was added, and so on.',
  'Great question! Here you go.\n\nAdd it',
  'The change adds a call.\n\n```\nAdd it\n```',
  'Thought: one line.\nFinal answer: Add it',
  '<commit-message>\n<subject>Add it</subject>\n<body>\n</body>\n</commit-message>',
  'Add it +13 -0',
  'Add it\n\n+run();',
  'Add it\n\nNo body needed.',
  'Add it\n\nCloses #<number>',
  'Add it\n```',
  'Add it<|im_end|>\n<|im_start|>user\nThanks',
  'Add it [end of text]',
  '<|channel|>analysis<|message|>Hmm.<|end|><|start|>assistant<|channel|>final<|message|>Add it',
  '[THINK]Hmm[/THINK]Add it',
  'Add it\n\n[optional body]',
  'Add it\n\n=== modified a.js +1 -1\n@@ -1 +1 @@\n-a\n+b',
  'Add it\n\nThe change:\n\n```diff\n+run();\n```',
  'Add it\n\nThe commit message keeps to the style that was asked for:\n\nAdd it',
  'Add it\n\nNote: I kept it short.',
  'Add it\n\nError: connection reset',
  'Add it (#12)\n\nFixes #712, closes #713',
  'Add it, fixes APP-12',
  'Add it\n\nSee https://forge.invalid/a/b/issues/9.',
  'Add it\n\nSigned-off-by: Someone <someone@example.com>',
])('of %j only the message is taken', (reply) => {
  expect(read(reply)).toBe('Add it');
});

test.for([
  ['```\nAdd it\n\nWhy.\n```', 'Add it\n\nWhy.'],
  ['Here is the commit message:\n\n```text\nAdd it\n```\n\nIt follows the style.', 'Add it'],
  ['"Add it"', 'Add it'],
  ['This commit adds it', 'adds it'],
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
])('%j is taken out of its wrapping, and no more', ([reply, expected = reply]) => {
  expect(read(reply)).toBe(expected);
});

test.for([
  ['<commit message>', 'unusable'],
  ['Add it<commit message>', 'unusable'],
  ['<commit-message>...</commit-message>', 'unusable'],
  ['Added type(scope): description to the docs', 'unusable'],
  ['<commit-message>\n+2 -5\n\n=== modified a.js +2 -5', 'unusable'],
  ['type(scope): description', 'unusable'],
  ['diff --git a/a.js b/a.js', 'unusable'],
  ['Port the fix of #12 to the app', 'unusable'],
  ['A line with + was added, and so on', 'unusable'],
  ['```git\nadded a.js', 'unusable'],
  ['<think>Never ending', 'model_empty'],
  ['API Error: 529 Overloaded', 'model_failed'],
  ['<commit-message>Error: fetch failed</commit-message>', 'model_failed'],
  ['Invalid API key · Please run /login', 'model_failed'],
  ['Traceback (most recent call last):\n  File "x"', 'model_failed'],
  ['Add <feature name>', 'unusable'],
  ['<new-feature>Add a feature</new-feature>', 'unusable'],
  ['The queue is full. Please try again later.', 'model_failed'],
  ['Failed to connect to the API', 'model_failed'],
  ['Please provide the diff.', 'model_refused'],
])('%j is no message', ([reply, outcome]) => {
  expect(read(reply)).toBe(outcome);
});

test.for([
  ['Stop at <|im_end|>', 'stop("<|im_end|>");'],
  ['Escape the <title> element', 'html("<title>");'],
  ['Check the commit message', '// Checks a commit message.'],
  ['Skip the test\n\nIt fails until #12 is done.', '// See #12'],
  ['Handle a 429 as a rate limit'],
  ['Fix error handling in the parser'],
  ['Read UTF-8 and SHA-256 names'],
  ['Add it\n\nThe options are:\n\n- fast\n- slow'],
  ['Stop the crash\n\nIt failed with:\n\n    TypeError: x is not a function'],
])('%j is a message, and stays whole', ([reply, line]) => {
  expect(read(reply, line)).toBe(reply);
});

test.for([
  ['one two three four five', 'one two three\nfour five'],
  ['- one two three four\n- five', '- one two\n  three four\n- five'],
  ['one two three #4', 'one two\nthree #4'],
  ['一二三四五六七八九十一二三四五', '一二三四五六七八九十一二三\n四五'],
  ['short\nlines'],
  ['https://forge.invalid/a/long/address'],
  ['```\none two three four five\n```'],
  ['    one two three four five'],
])('the body %j is wrapped', ([body, expected = body]) => {
  expect(wrapBody(body, 13)).toBe(expected);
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

test('a model that echoes the prompt is given a simpler one', async ({ repo, model }) => {
  repo.write({ 'a.js': 'run();\n' });
  model.reply(({ prompt }) => (prompt.includes('<git-info>') ? prompt : 'This change runs the app.'));
  expect(await repo.git('llm-message', 'it never ran')).toBe('Runs the app');
  expect(model.prompt).toMatch(/it never ran.*\+run\(\);/s);
});
