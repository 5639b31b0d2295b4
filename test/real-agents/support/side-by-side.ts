// One story for each agent, as starting an agent is what takes the time.
import type { Directory } from '../../support/sandbox.ts';
import { expect, trustRepository } from './harness.ts';
import { User } from './user.ts';

export async function stateOf(repo: Directory, branch: string) {
  return (await repo.json('worktree-status', branch, '--get', 'agent')).value?.state;
}

export function reaches(repo: Directory, branch: string, state: string | undefined) {
  return expect.poll(() => stateOf(repo, branch), { interval: 400 }).toBe(state);
}

/** A step that keeps the agent busy until it is released. */
export function heldReply(say: string) {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  return { step: () => released.then(() => ({ say })), release };
}

export async function workSideBySide(agent: string, { repo, sandbox, tmux, model }) {
  trustRepository(repo);
  await repo.git('config', 'worktree-llm.agent', agent);
  // Outside the repository, no agent's trust covers a worktree by its path alone.
  await repo.git('config', 'worktree-llm.path', '../{{ branch }}');
  await repo.git('worktree-setup', 'agent', agent);
  const [one, two] = [sandbox.root.at('one'), sandbox.root.at('two')];
  const [first, second] = [await User.at(tmux, repo, agent), await User.at(tmux, repo, agent)];
  const portOf = (branch) => repo.git('worktree-status', branch, '--get', 'port');
  const asked = (words) => () => model.turns(words).length > 0;
  const answered = (words, output) => () => model.toolOutput(words).includes(output);

  // A first prompt, with the worktree's purpose.
  const held = heldReply('The API is sound.');
  model.on('Look at the API', held.step);
  first.run(`git worktree-llm one --mode review --description 'Audit "v2"' --exit 'Notes exist' -p 'Look at the API'`);
  if (agent === 'codex') {
    await first.terminal.waitFor('Hooks need review');
    expect(await stateOf(repo, 'one')).toBe('waiting');
    await first.choose('Trust all and continue');
  }
  await expect.poll(asked('Look at the API')).toBe(true);
  const [{ text }] = model.turns('Look at the API');
  for (const fact of ['Do not change or commit', 'Audit \\"v2\\"', 'Notes exist', `port ${await portOf('one')}`])
    expect(text.split(fact), fact).toHaveLength(2);
  expect(await one.status()).toBe('');
  await reaches(repo, 'one', 'busy');

  // A second agent has its own variables, and cannot take the first one's worktree away.
  const shell = 'env | grep WORKTREE_ | sort; git worktree-merge one; echo Tried';
  model.on('Merge the other', { shell, escalate: true });
  second.run(`git worktree-llm two -p 'Merge the other'`);
  await reaches(repo, 'two', 'waiting');
  await second.approveUntil(answered('Merge the other', 'Tried'));
  expect(model.toolOutput('Merge the other')).toMatch(
    new RegExp(`=two\\s[^]*=${await portOf('two')}\\s[^]*still running`),
  );
  await reaches(repo, 'two', 'done');
  expect(await stateOf(repo, 'one')).toBe('busy');
  held.release();
  await reaches(repo, 'one', 'done');

  // An API error.
  model.on('Try the impossible', { error: 'The scripted model refuses' });
  await second.say('Try the impossible', asked('Try the impossible'));
  await reaches(repo, 'two', 'failed');
  expect(await repo.git('worktree-list')).toMatch(/two .*failed/);
  await Promise.all([first.quit(), second.quit()]);

  // Entering again with no prompt opens this worktree's conversation, although the other is newer.
  first.run('git worktree-llm one');
  await first.terminal.waitFor('The API is sound.');
  await reaches(repo, 'one', 'idle');
  await first.say('And the docs', asked('And the docs'));
  expect(model.turns('And the docs')[0].text).toContain('The API is sound.');
  await reaches(repo, 'one', 'done');
  await first.quit();

  // With a prompt, the model gets that and the history. The agent lands its work, and goes on in its directory.
  one.write({ 'notes.txt': 'one\n' });
  model.on(
    'Land the notes',
    { shell: 'git worktree-merge', escalate: true },
    { shell: 'cat notes.txt && git status && echo Went on', escalate: true },
  );
  first.run(`git worktree-llm one -p 'Land the notes'`);
  await reaches(repo, 'one', 'waiting');
  expect(model.turns('Land the notes')[0].text).toContain('The API is sound.');
  await first.approveUntil(answered('Land the notes', 'Went on'));
  await reaches(repo, 'one', 'done');
  expect([repo.read('notes.txt'), one.has()]).toEqual(['one\n', true]);
  const parting = await first.quit();
  expect(one.has(), parting).toBe(false);

  // The other branch now conflicts, and its agent resolves that.
  await two.commit('Add notes', { 'notes.txt': 'two\n' });
  model.on('stopped at a conflict', {
    shell: 'echo both > notes.txt && git add notes.txt && echo Resolved',
    escalate: true,
  });
  second.run('git worktree-merge two --resolve');
  await reaches(repo, 'two', 'waiting');
  await second.approveUntil(answered('stopped at a conflict', 'Resolved'));
  await reaches(repo, 'two', 'done');
  await second.quit();
  expect([repo.read('notes.txt'), two.has()]).toEqual(['both\n', false]);

  return { user: first, parting };
}
