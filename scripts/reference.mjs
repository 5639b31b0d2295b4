// Writes docs/reference.md and docs/settings.md from the source. With --check, only fails if they have drifted.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './bundle.mjs';
import { apiDeclarations, EXIT_STATUSES, loadInterface } from './interface.mjs';

const { commands, synopsis, optionLabel, section, settings } = await loadInterface();

const GENERATED = '<!-- Generated from the source by `npm run reference`. -->';
const COMMON_FLAGS = ['--json', '--verbose'];
const ERROR_CODES = /^(?:\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?export type \w*ErrorCode =(?:\/\/.*|[^;])*;(?: \/\/.*)?\n*/gm;

const code = (text) => `\`${text}\``;
const fenced = (language, text) => `\`\`\`${language}\n${text.trim()}\n\`\`\``;
/** Outside code, Markdown would take `<name>` for a tag. */
const prose = (text) => text.replace(/`[^`]*`|</g, (match) => (match === '<' ? '\\<' : match));
const row = (cells) => `| ${cells.map((cell) => prose(String(cell)).replaceAll('|', '\\|')).join(' | ')} |`;
const table = (head, rows) => [row(head), `|${'---|'.repeat(head.length)}`, ...rows.map(row)].join('\n');
const page = (blocks) => `${blocks.filter(Boolean).join('\n\n')}\n`;

const isCommon = ({ names }) => COMMON_FLAGS.includes(names.at(-1));
const optionTable = (options) =>
  table(
    ['Option', 'Meaning'],
    options.map((option) => [code(optionLabel(option)), option.description]),
  );

function commandBlocks(spec) {
  const examples = spec.examples.map(([purpose, command]) => `# ${purpose}\n${command}`).join('\n');
  return [
    `### git ${spec.words.join(' ')}`,
    `${prose(spec.description)}.`,
    fenced('text', synopsis(spec)),
    ...spec.details.map(prose),
    optionTable(spec.options.filter((option) => !isCommon(option))),
    examples && fenced('sh', examples),
  ];
}

/** Each code of a file's `…ErrorCode` unions, with the comment on its line. */
function errorRows(declarations) {
  const lines = (declarations.match(ERROR_CODES) ?? []).join('').split('\n');
  return lines.flatMap((line) => {
    const [codes, meaning = ''] = line.split(' // ');
    return [...codes.matchAll(/'(\w+)'/g)].map(([, name]) => [code(name), meaning]);
  });
}

function reference() {
  const specs = [...commands.values()].flat();
  const link = ({ words }) => `[git ${words.join(' ')}](#git-${words.join('-')})`;
  const api = [...apiDeclarations()];
  return page([
    '# Reference',
    GENERATED,
    table(
      ['Command', 'Job'],
      specs.map((spec) => [link(spec), spec.description]),
    ),
    '## Commands',
    'Every command prints its help with `-h`, opens its man page with `--help`, and takes these options:',
    optionTable(specs[0].options.filter(isCommon)),
    ...specs.flatMap(commandBlocks),
    '## Exit status',
    table(['Status', 'Meaning'], EXIT_STATUSES),
    '`git worktree-llm` and `-x` exit as their program did.',
    'SIGTERM or SIGHUP ends a command at once while it waits to read standard input or to write to a full pipe. A shell then reports 143 or 129, and temporary files may be left behind.',
    '## JSON',
    "What `--json` prints. The package exports these types: `import type { ErrorResult } from 'git-worktree-llm'`.",
    ...api.flatMap(([topic, declarations]) => {
      const shapes = declarations.replace(ERROR_CODES, '').replace(/^export /gm, '');
      return shapes.trim() ? [`### ${topic}`, fenced('ts', shapes)] : [];
    }),
    '## Error codes',
    'The values of `error.code`.',
    table(['Code', 'Note'], api.flatMap(([, declarations]) => errorRows(declarations)).sort()),
  ]);
}

/** Every other setting goes under the last heading. */
const SETTING_TOPICS = {
  Agents: /^(agent|notify|summaries)/,
  Merging: /^(squash|keep$|fastForward|deleteBranch|merge)/,
  'Commit messages': /^(model|baseUrl|apiKeyCommand|timeout|maxPromptBytes|prompt|language|coauthor|secret)/,
  Worktrees: /^/,
};

const PERSONAL_COMMANDS = [
  ['hook.<type>', 'A command to run at that hook. The key may be given several times'],
  ['hook.<type>.<name>', 'A named command of a hook. The named ones run together, after the others'],
  ['alias.<name>', 'A command that `git worktree-run <name>` runs. Several values run in order'],
  ['action.<key>', 'The alias that a key of the dashboard runs'],
  ['resource.<name>.<field>', 'A field of a [resource](project-file.md#resources) of your own'],
];

function settingsPage() {
  const topicOf = (name) => Object.keys(SETTING_TOPICS).find((topic) => SETTING_TOPICS[topic].test(name));
  const rowsOf = (topic) =>
    Object.entries(settings)
      .filter(([name]) => topicOf(name) === topic)
      .map(([name, setting]) => [
        code(name),
        setting.default === undefined ? '' : code(setting.default),
        setting.meaning,
      ]);
  const examples = [
    `git config --global ${section}.agent codex   # in every repository`,
    `git config ${section}.squash true            # in this repository`,
    `git -c ${section}.model=builtin commit-llm   # for one command`,
  ];
  return page([
    '# Settings',
    GENERATED,
    fenced('sh', examples.join('\n')),
    `No setting is required. Your own settings live in git config, in the section ${code(section)}, so \`includeIf\`\n` +
      'works too. `git worktree-doctor` shows each one that is set, and in which file. What a team shares belongs in\n' +
      'the [project file](project-file.md).',
    ...Object.keys(SETTING_TOPICS).flatMap((topic) => [
      `## ${topic}`,
      table(['Key', 'Default', 'Meaning'], rowsOf(topic)),
    ]),
    '## Your own hooks and commands',
    fenced('sh', `git config --global ${section}.hook.post-start 'direnv allow'`),
    "Your own hooks run before the project's, and need no approval.",
    table(
      ['Key', 'Meaning'],
      PERSONAL_COMMANDS.map(([key, meaning]) => [code(key), meaning]),
    ),
  ]);
}

const biome = join(root, 'node_modules/.bin/biome');
const formatted = (name, input) =>
  execFileSync(biome, ['format', `--stdin-file-path=${name}`], { cwd: root, input, encoding: 'utf8' });

for (const [name, draft] of Object.entries({ 'docs/reference.md': reference(), 'docs/settings.md': settingsPage() })) {
  const text = formatted(name, draft);
  const path = join(root, name);
  if (!process.argv.includes('--check')) {
    mkdirSync(join(root, 'docs'), { recursive: true });
    writeFileSync(path, text);
  } else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(`${name} is out of date: run npm run reference`);
    process.exitCode = 1;
  }
}
