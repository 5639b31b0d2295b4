import { expect, test } from '../support/model-server.ts';

const SIGNED = 'Signed-off-by: Test <test@example.com>';
const lastMessage = async (repo) => (await repo.git('log', '-1', '--format=%B')).trim();

test.for([
  [`Fixes #41\n${SIGNED}\nChange-Id: I0123`],
  [`${SIGNED}\n(cherry picked from commit 0123abc)\n[me: mend the test]`],
  ['Reviewed-by: Other\n  <other@example.com>\nbug : 7'],
  ['Closes #41'],
  ['Fixes #41\nChange-Id: I0123', 'Fixes #41\n\nChange-Id: I0123'],
  ['BREAKING CHANGE: run is\ngone\n\nRefs: APP-1'],
])('an amend keeps the footer %j', async ([footer, expected = footer], { repo, model }) => {
  await repo.commit(`wip\n\nOld words.\n\n${footer}`, { 'a.js': 'run();\n' });
  model.reply('Run it');
  await repo.git('commit-llm', '--amend');
  expect(await lastMessage(repo)).toBe(`Run it\n\n${expected}`);
  expect(model.prompt).toContain('<earlier-message>wip\n\nOld words.</earlier-message>');
});

test("after git merge --squash, the squashed commits' messages and credits are used", async ({ repo, model }) => {
  await repo.git('switch', '-qc', 'topic');
  await repo.commit(`Help screen readers\n\nFixes #41\n${SIGNED}\nChange-Id: I0123`, { 'a.js': 'one();\n' });
  await repo.commit('Go on', { 'a.js': 'two();\n' });
  await repo.git('commit', '-q', '--amend', '--no-edit', '--author=Other <other@example.com>');
  await repo.git('switch', '-q', 'main');
  await repo.git('merge', '-q', '--squash', 'topic');
  await repo.git('commit-llm');
  expect(model.prompt.match(/(?<=<earlier-message>)[^<]*/g)).toEqual(['Help screen readers', 'Go on']);
  expect(await lastMessage(repo)).toBe(
    `Describe the change\n\nFixes #41\n${SIGNED}\nCo-authored-by: Other <other@example.com>`,
  );
});

test.for([
  ['Run it', '#'],
  ['#42 Run it', '#'],
  ['#42 Run it', ';'],
])(
  '--edit shows the template under %j, and drops only its %s comments',
  async ([subject, char], { sandbox, repo, model }) => {
    sandbox.home.write({ template: `\n${char} Say how it was tested\nTested: no\n` });
    sandbox.program('editor', 'cp "$1" "$HOME/shown"');
    await repo.git('config', 'commit.template', '~/template');
    await repo.git('config', 'core.commentChar', char);
    repo.write({ 'a.js': 'run();\n', '.git/hooks/commit-msg': '#!/bin/sh\nrm "$0"; exit 1\n' }, 0o755);
    model.reply(subject);
    const edit = () => repo.run('git', ['commit-llm', '--edit', 'issue 42'], { env: { GIT_EDITOR: 'editor' } });
    expect([(await edit()).status, (await edit()).status]).toEqual([1, 0]);
    expect(sandbox.home.read('shown')).toContain('Say how it was tested');
    expect(await lastMessage(repo)).toBe(`${subject}\n\nTested: no`);
  },
);
