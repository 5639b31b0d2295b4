import { join } from 'node:path';
import { expect, test } from '../support/model-server.ts';
import { projectRoot } from '../support/sandbox.ts';

test('the evaluation shows each commit only the history before it, and scores the reply', async ({ repo, model }) => {
  await repo.commit('Start the app', { 'a.js': 'start();\n' });
  await repo.commit('Stop the app (#2)', { 'b.js': 'stop();\n' });
  model.reply(({ prompt }) => (prompt.includes('+stop') ? 'Stop the app' : 'Start the app'));
  const { stdout, stderr } = await repo.run('node', [join(projectRoot, 'eval/main.mjs'), '.', '--json']);
  expect(JSON.parse(stdout), stderr).toMatchObject({ commits: 2, followed: 1, similarity: { writer: 1 } });
  expect(model.requests.filter(({ prompt }) => prompt.includes('Start the app'))).toHaveLength(1);
  expect(model.requests.filter(({ prompt }) => prompt.includes('Stop the app'))).toEqual([]);
});
