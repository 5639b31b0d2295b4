import { expect, test } from '../../support/sandbox.ts';

test.beforeEach(({ repo }) => repo.write({ 'app.js': 'run("@README.md");\n' }));

/** Notes how it was called, then replies where its arguments say. */
const RECORDER = `{ echo "args: $*"; echo "files: $(ls -A)"; env; cat $GEMINI_SYSTEM_MD; } > "$HOME/call"
while [ $# -gt 0 ]; do [ "$1" = --output-last-message ] && exec > "$2"; shift; done
echo 'Run the app'`;

test.for([
  ['claude', '--tools= '],
  ['codex', 'features.shell_tool=false'],
  ['gemini', '--policy'],
  ['opencode', 'OPENCODE_PERMISSION={"*":"deny"}'],
  ['llm', '--no-log'],
])(
  '%s runs without tools, in an empty directory, also from inside an agent',
  async ([cli, sign], { sandbox, repo }) => {
    sandbox.program(cli, RECORDER);
    const { stdout } = await repo.run('git', ['llm-message', '--model', `cli/${cli}`], { env: { CLAUDECODE: '1' } });
    expect(stdout).toBe('Run the app\n');
    const call = sandbox.home.read('call');
    expect(call).toContain(sign);
    expect(call).toContain('files: \n');
    expect(call).toContain('+run("@README.md");');
    expect(call).not.toContain('CLAUDECODE');
  },
);

test('a CLI on PATH is the default, unless its tools cannot be switched off', async ({ sandbox, repo }) => {
  sandbox.program('codex', RECORDER);
  expect((await repo.json('llm-message')).model).toBe('builtin');
  sandbox.program('claude', RECORDER);
  expect((await repo.json('llm-message')).model).toBe('cli/claude');
});

test("a CLI's own error is shown", async ({ sandbox, repo }) => {
  sandbox.program('claude', 'echo "Not logged in"; exit 1');
  expect((await repo.json('commit-llm', '--model', 'cli/claude')).error.message).toContain('Not logged in');
});

test('an older CLI is asked again without the flag that it lacks', async ({ sandbox, repo }) => {
  sandbox.program(
    'claude',
    `case "$*" in *--safe-mode*) echo "unknown option '--safe-mode'" >&2; exit 1;; esac\n${RECORDER}`,
  );
  expect(await repo.git('llm-message', '--model', 'cli/claude')).toBe('Run the app');
  expect(sandbox.home.read('call')).toContain('--tools= ');
});

test('a command gets a prompt of any size on standard input', async ({ repo }) => {
  repo.write({ 'app.js': Array.from({ length: 30_000 }, (_, index) => `run(${index});\n`).join('') });
  const message = await repo.git(
    '-c',
    'worktree-llm.maxPromptBytes=1m',
    'llm-message',
    '--model',
    '!echo Run $(grep -c ^+run) times',
  );
  expect(message).toBe('Run 30000 times');
});

test('a command that hangs is ended at the deadline', async ({ repo }) => {
  const { error } = await repo.json('-c', 'worktree-llm.timeout=0.3', 'commit-llm', '--model', '!sleep 600');
  expect(error.code).toBe('model_timeout');
});

test("neither a command's line nor its error shows a key", async ({ repo }) => {
  const model = '!OWN="a HIDDEN" sh -c \'echo "Bad key $GEMINI_API_KEY" >&2; exit 1\'';
  const env = { GEMINI_API_KEY: 'HIDDEN-too' };
  const { stderr } = await repo.run('git', ['llm-message', '-v', '--debug', '--model', model], { env });
  expect(stderr).toContain('Bad key [key]');
  expect(stderr).not.toContain('HIDDEN');
});
