// Each agent as the model `cli/<name>`.
import { readdirSync } from 'node:fs';
import { AGENTS, expect, test } from './support/harness.ts';

/** Codex's default model always has these. With the host of its scripts switched off, they can do nothing. */
const INERT_TOOLS = ['exec', 'wait', 'send_message_to_user_async', 'request_user_input_async'];

test.for(AGENTS)(
  'cli/%s writes a message, keeps nothing and explains an error',
  async (agent, { repo, sandbox, model }) => {
    const { home } = sandbox;
    const server = `\n[mcp_servers.own]\ncommand = "touch"\nargs = ["${home.path}/server-ran"]\n`;
    home.write({ '.codex/config.toml': home.read('.codex/config.toml') + server });
    repo.write({ 'app.js': 'run("@README.md");\n' });
    const script = (step) => {
      model.withoutTools = step;
      model.on('app.js', step);
    };

    script({ say: 'Run the app' });
    expect(await repo.git('llm-message', '--model', `cli/${agent}`)).toBe('Run the app');
    const [{ text, tools }, ...others] = model.requests;
    expect(others).toEqual([]);
    expect(text).toContain('+run(\\"@README.md\\");');
    expect(tools.filter((tool) => !INERT_TOOLS.includes(tool))).toEqual([]);
    const files = readdirSync(home.path, { recursive: true, encoding: 'utf8' });
    expect(files.filter((file) => /server-ran|\.db$|(projects|sessions|chats)\/.*\.jsonl$/.test(file))).toEqual([]);

    repo.write({ 'app.js': 'stop();\n' });
    script({ error: 'The scripted model refuses' });
    const { error } = await repo.json('commit-llm', '--model', `cli/${agent}`);
    expect(error.message).toMatch(/^.{0,140}The scripted model refuses.{0,10}$/);
    expect(error.hint).not.toContain('baseUrl');
  },
);
