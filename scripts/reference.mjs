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

function settingsPage() {
  const rows = Object.entries(settings).map(([name, setting]) => [
    code(name),
    setting.default === undefined ? '' : code(setting.default),
    setting.meaning,
  ]);
  const personal = [
    ['hook.<type>', "A personal hook; several values are allowed. They run before the project's, and need no approval"],
    ['hook.<type>.<name>', 'A named command of a personal hook. The named ones run together, after the others'],
    ['alias.<name>', 'A personal alias for `git worktree-run`; several values run in order'],
    ['action.<key>', 'The alias that a key of the dashboard runs'],
    ['resource.<name>.<field>', 'A field of a personal [resource](project-file.md#resources)'],
  ].map(([key, meaning]) => [code(key), '', meaning]);
  return page([
    '# Settings',
    GENERATED,
    `Personal settings live in git config, in the section ${code(section)}, so \`--global\`, per-repository values,\n` +
      '`includeIf` and `git -c` all work. `git worktree-doctor` shows where each one is set.',
    fenced('sh', `git config --global ${section}.agent codex\ngit -c ${section}.model=builtin commit-llm`),
    table(['Key', 'Default', 'Meaning'], [...rows, ...personal]),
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
