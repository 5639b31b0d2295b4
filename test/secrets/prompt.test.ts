import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from '../support/model-server.ts';
import { fileOf, leaks, readForms } from './forms.ts';

const promptOf = async (repo, ...args) => (await repo.json('llm-message', '--show-prompt', ...args)).prompt;
const filler = (count, line = (index) => `line ${index}`) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

/** The names of the forms whose secret reaches the prompt. */
async function leakingForms(repo, forms, status) {
  const files = (old) => Object.fromEntries(forms.map((form) => [form.path, fileOf(form, old)]));
  if (status === 'modified') await repo.commit('Add the forms', files(true));
  repo.write(files(false));
  await repo.git('add', '-A');
  await repo.git('config', 'worktree-llm.maxPromptBytes', '400000');
  const patches = (await promptOf(repo)).split('</git-diff>')[0].split('\n=== ');
  const leaking = forms.filter((form) => {
    const patch = patches.find((text) => text.startsWith(`${status} ${form.path}`));
    return !patch || leaks(form, patch.replace(/^.*/, '')) || (status === 'added' && !patch.includes('[masked]'));
  });
  return leaking.map(({ name }) => name);
}

test.for(['added', 'modified'])('no form sends its secret when its file is %s', async (status, { repo }) => {
  expect(await leakingForms(repo, readForms('forms.txt'), status)).toEqual([]);
});

test('the share of the held-aside forms that is masked is the one in docs/secrets.md', async ({ repo }) => {
  const forms = readForms('held-aside.txt');
  const masked = forms.length - (await leakingForms(repo, forms, 'added')).length;
  const page = readFileSync(new URL('../../docs/secrets.md', import.meta.url), 'utf8');
  expect(page).toContain(`| ${masked} of ${forms.length} `);
});

test('no route to a model carries a secret', async ({ sandbox, repo, model }) => {
  sandbox.env.DEPLOY_TOKEN = 'HIDDEN-known';
  await repo.commit('Set password="HIDDEN-past"', { 'a.py': 'x = 1\n' });
  await repo.git('worktree-create', 'HIDDEN-known', '--description', 'Log in with password=HIDDEN-aim');
  const topic = repo.at('.worktrees/HIDDEN-known');
  await topic.commit('Use mysql -pHIDDEN-earlier', { 'a.py': 'password = "HIDDEN-1"\n' });
  await topic.commit('Go on', { 'b.py': 'password = "HIDDEN-2"\n' });
  topic.write({ 'a.py': 'password = "HIDDEN-3"\n', 'HIDDEN-known.py': 'x = 2\n' });
  await repo.git('config', 'worktree-llm.summaries', 'true');
  for (const command of [
    ['commit-llm', '--split', '--dry-run'],
    ['commit-llm', 'it took token="HIDDEN-hint"'],
    ['commit-llm', '--amend'],
    ['llm-message', '--range', 'main..HEAD'],
    ['worktree-list', '--full'],
    ['worktree-merge', '--squash'],
  ]) {
    const earlier = model.requests.length;
    await topic.json(...command);
    expect(model.requests.length, command.join(' ')).toBeGreaterThan(earlier);
  }
  expect(JSON.stringify(model.requests)).not.toContain('HIDDEN');
});

test('a value is masked when what makes it secret lies outside the hunk', async ({ repo }) => {
  const files = (value) => ({
    'a.yaml': `data:\n${filler(9, (i) => `  k${i}: dg==`)}  last: ${value}\n${filler(9, (i) => `  m${i}: dg==`)}kind: Secret\n---\nkind: ConfigMap\ndata:\n  mode: shown-${value.length}\n`,
    'b.tf': `variable "db_password" {\n${filler(9, (i) => `  # note ${i}`)}  default = "${value}"\n}\n`,
    'd.py': `${filler(900)}password = """\n${filler(250, () => '  more')}  ${value}\n"""\n${filler(900)}`,
    'e.yml': `api_keys:\n${filler(250, (i) => `  - entry${i}`)}  - ${value}\n`,
    'f.yml': `- name: DB_PASSWORD\n${filler(12, (i) => `  # note ${i}`)}  value: ${value}\n`,
    'g.py': `server.login(\n  user,\n${filler(9, (i) => `  # note ${i}`)}  "${value}",\n)\n`,
    'h.java': `String password =\n${filler(30, (i) => `  "part${i}" +`)}  "${value}";\n`,
    'i.toml': `[passwords]\n${filler(9, (i) => `user${i} = "entry"`)}last = "${value}"\n`,
    'c.yml': `private_key: |\n${filler(9, (i) => `  part${i}`)}  ${value}\r\n`,
  });
  await repo.commit('Add files', files('HIDDEN-a'));
  repo.write(files('HIDDEN-bb'));
  const prompt = await promptOf(repo);
  expect(prompt).not.toContain('HIDDEN');
  expect(prompt).toContain('+  mode: shown-9');
});

test('a manifest that is too large to judge is withheld', async ({ repo }) => {
  const manifest = (value) =>
    `kind: Secret\ndata:\n${filler(30_000, (i) => `  k${i}: ${'v'.repeat(70)}`)}  last: ${value}\n`;
  await repo.commit('Add the manifest', { 'a.yaml': manifest('HIDDEN-a') });
  repo.write({ 'a.yaml': manifest('HIDDEN-b') });
  const prompt = await promptOf(repo);
  expect(prompt).not.toContain('HIDDEN');
  expect(prompt).toContain('a.yaml +1 -1 (oversized');
});

test('the secrets of env files and of the environment are masked wherever they appear', async ({ sandbox, repo }) => {
  await repo.commit('Mention HIDDEN-top', { '.gitignore': '.env*\n', 'api/a.js': '1\n' });
  repo.write({ '.env': 'MAIL_PASSWORD="HIDDEN-top" # note\r\nMODE=production\nDB_PASSWORD=postgres\n' });
  const topic = await repo.worktree('topic');
  sandbox.env.DEPLOY_TOKEN = 'HIDDEN-inherited';
  sandbox.env.OPENAI_API_KEY = 'placeholder';
  topic.write({
    'api/.env.local': 'export DATABASE_URL=postgres://app:HIDDEN%40url@db/app\n',
    'HIDDEN-top.js': `use('HIDDEN-top', 'HIDDEN@url', 'HIDDEN-inherited', '${btoa('HIDDEN-top')}');\nuse('production', 'postgres', 'placeholder');\n`,
  });
  execFileSync('mkfifo', [topic.at('.env.pipe').path]);
  const prompt = await promptOf(topic, 'it took HIDDEN-inherited');
  expect(prompt).not.toMatch(/HIDDEN|SElEREVO/);
  expect(prompt).toContain("+use('production', 'postgres', 'placeholder');");
});

const notebook = (image, ...sources) =>
  JSON.stringify(
    {
      cells: sources.map((source) => ({
        cell_type: 'code',
        outputs: [{ data: image }],
        source: source.split(/(?<=\n)/),
      })),
    },
    undefined,
    1,
  );

test("a notebook is sent as its cells' source, without outputs", async ({ repo }) => {
  const cells = (name) => [`${name}(1)`, filler(20), `password = "HIDDEN-${name}"\n${name}(2)`];
  await repo.commit('Add the study', { 'a.ipynb': notebook('HIDDEN'.repeat(9000), ...cells('linear')) });
  repo.write({
    'a.ipynb': notebook('HIDDEN2'.repeat(9000), ...cells('forest')),
    'new.ipynb': notebook('HIDDEN', 'plot()'),
    'broken.ipynb': '{"outputs": "HIDDEN"',
  });
  const prompt = await promptOf(repo);
  expect(prompt).not.toContain('HIDDEN');
  expect(prompt).toContain('# %% code\n-linear(1)\n+forest(1)\n');
  expect(prompt).toContain('+plot()');
  expect(await repo.git('commit-llm', '--split', '--model', 'builtin').then(() => repo.status())).toBe('');
});
