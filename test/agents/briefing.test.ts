// What the real agents' tests cannot afford to start an agent for.
import { expect, test } from '../support/sandbox.ts';

test("the briefing displaces none of the user's own instructions", async ({ repo, sandbox }) => {
  for (const name of ['claude', 'codex']) sandbox.program(name, 'printf "%s " "$@"');
  sandbox.program('opencode', 'echo "$OPENCODE_CONFIG_CONTENT"');
  sandbox.home.write({ '.codex/config.toml': 'developer_instructions = "Be brief"\n' });
  expect(await repo.git('worktree-llm', 'a', '--agent', 'codex')).toMatch(/="Be brief\\n\\n# Worktree of `a`/);
  expect(await repo.git('worktree-llm', 'b', '--agent', 'claude --append-system-prompt mine')).not.toContain('Mode');

  const inherited = { model: 'mine', instructions: ['mine.md', '/other/worktree-briefing.md'] };
  const env = { OPENCODE_CONFIG_CONTENT: JSON.stringify(inherited) };
  const { stdout } = await repo.run('git', ['worktree-llm', 'c', '--agent', 'opencode'], { env });
  expect(JSON.parse(stdout.split('\n')[0])).toEqual({
    model: 'mine',
    instructions: ['mine.md', expect.stringContaining('/worktrees/c/')],
  });
});

test('the start hook briefs an agent only in a worktree that has a record', async ({ repo, sandbox }) => {
  await repo.git('worktree-setup', 'agent', 'claude');
  const { command } = JSON.parse(sandbox.home.read('.claude/settings.json')).hooks.SessionStart[1].hooks[0];
  const told = async ({ path }) =>
    (await sandbox.home.run('sh', ['-c', command], { input: JSON.stringify({ cwd: path, source: 'startup' }) })).stdout;
  await repo.git('worktree', 'add', '-q', '../plain');
  expect(await Promise.all([repo, repo.at('../plain'), sandbox.home].map(told))).toEqual(['', '', '']);
  const { hookSpecificOutput } = JSON.parse(
    await told(await repo.worktree('topic', '--exit', 'Tests pass with API_TOKEN=x7Qp2Lm9Zr4T')),
  );
  expect(hookSpecificOutput.additionalContext).toContain('finished when: Tests pass');
  expect(hookSpecificOutput.additionalContext).not.toContain('x7Qp2Lm9Zr4T');
});

test.for([
  ['the repository', { repo: 'TRUST_FOLDER' }, true],
  ['another directory', { other: 'TRUST_FOLDER' }, false],
  ['the repository but not the worktree', { repo: 'TRUST_FOLDER', topic: 'DO_NOT_TRUST' }, false],
  ['nothing, having refused the repository', { repo: 'DO_NOT_TRUST' }, false],
])('Gemini CLI, for a user who trusts %s', async ([, rules, isTrusted], { repo, sandbox }) => {
  const absolute = Object.entries(rules).map(([name, level]) => [sandbox.root.at(name).path, level]);
  sandbox.home.write({
    '.gemini/settings.json': '{}',
    '.gemini/trustedFolders.json': `\uFEFF// Mine\r\n${JSON.stringify(Object.fromEntries(absolute))}`,
  });
  sandbox.program('gemini', 'echo "trust=$GEMINI_CLI_TRUST_WORKSPACE"');
  // As inside an agent to which another repository's trust was passed on.
  const env = { GEMINI_CLI_TRUST_WORKSPACE: 'true', GIT_WORKTREE_LLM_GEMINI_TRUST: 'true' };
  const { stdout } = await repo.run('git', ['-c', 'worktree-llm.path=../{{ branch }}', 'worktree-llm', 'topic'], {
    env,
  });
  expect(stdout).toContain(isTrusted ? 'trust=true\n' : 'trust=\n');
});
