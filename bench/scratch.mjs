import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const PEERS = ['agent-worktree', 'aicommits', 'worktrunk'];

const GIT_CONFIG = `[user]
  name = Bench
  email = bench@example.com
[gc]
  auto = 0
[worktree-llm]
  model = openai/bench
`;
const COMPLETION = JSON.stringify({
  id: 'bench',
  object: 'chat.completion',
  model: 'bench',
  choices: [{ index: 0, message: { role: 'assistant', content: 'Add a constant' }, finish_reason: 'stop' }],
  usage: { prompt_tokens: 1, completion_tokens: 1, total_tokens: 2 },
});

/** A HOME with the package installed and a model that answers at once. Of the environment, only PATH gets in. */
export class Scratch {
  path = realpathSync(mkdtempSync(join(tmpdir(), 'worktree-bench-')));
  prefix = join(this.path, 'prefix');
  env = {
    HOME: this.path,
    PATH: [join(this.prefix, 'bin'), dirname(process.execPath), process.env.PATH].join(delimiter),
    LANG: 'C.UTF-8',
    TERM: 'xterm',
    GIT_CONFIG_NOSYSTEM: '1',
  };

  /** `peers` maps a name to its executable, which goes on PATH under that name. */
  constructor(peers) {
    this.peers = peers;
  }

  run(program, args, options) {
    return execFileSync(program, args, {
      cwd: this.path,
      env: this.env,
      encoding: 'utf8',
      stdio: 'pipe',
      ...options,
    }).trim();
  }

  /** `project` is the checkout to pack. */
  async install(project) {
    writeFileSync(join(this.path, '.gitconfig'), GIT_CONFIG);
    mkdirSync(this.prefix);
    const tarball = this.run('npm', ['pack', '--offline', '--silent', project]);
    this.run('npm', ['install', '--offline', '--global', '--prefix', this.prefix, `./${tarball}`]);
    this.run('git', ['worktree-setup', 'shell', 'bash']);
    for (const [name, path] of Object.entries(this.peers))
      symlinkSync(realpathSync(path), join(this.prefix, 'bin', name));

    const server = createServer((request, response) =>
      request.resume().on('end', () => response.setHeader('content-type', 'application/json').end(COMPLETION)),
    );
    await once(server.listen(0, '127.0.0.1').unref(), 'listening');
    const url = `http://127.0.0.1:${server.address().port}/v1`;
    this.env.OPENAI_API_KEY = 'sk-bench';
    const aicommits = ['provider=custom', `OPENAI_BASE_URL=${url}`, 'OPENAI_API_KEY=sk-bench', 'OPENAI_MODEL=bench'];
    writeFileSync(join(this.path, '.aicommits'), aicommits.join('\n'));
    this.run('git', ['config', '--global', 'worktree-llm.baseUrl', url]);
    // Worktrunk gets the same work: it asks the same server, and rebases without a squash.
    const ask = `curl -s --data-binary @- ${url} >/dev/null; echo Add a constant`;
    mkdirSync(join(this.path, '.config/worktrunk'), { recursive: true });
    writeFileSync(
      join(this.path, '.config/worktrunk/config.toml'),
      `skip-shell-integration-prompt = true\n[commit.generation]\ncommand = "${ask}"\n[merge]\nsquash = false\n`,
    );
  }

  /** Waits for any tool's background work, which would otherwise be charged to whatever runs next. */
  async settle() {
    while (this.run('ps', ['-A', '-ww', '-o', 'args=']).includes(this.path)) await sleep(20);
  }

  async discard({ main }) {
    await this.settle();
    for (const path of [dirname(main), join(this.path, '.agent-worktree', 'workspaces')])
      rmSync(path, { recursive: true, force: true });
  }

  remove() {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 10 });
  }
}
