// Git sends `git <command> --help` to man, so each executable needs a page.
import { EXIT_STATUSES } from './interface.mjs';

/** Roff would print these characters as typographic marks, which a shell does not understand when they are pasted. */
const LITERALS = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '"': '\\(dq', '`': '\\(ga', '^': '\\(ha', '~': '\\(ti' };

const literal = (text) =>
  text
    .replace(/[\\'"`^~-]/g, (character) => LITERALS[character])
    .replace(/[^\n -~]/gu, (character) => `\\[u${character.codePointAt(0).toString(16).toUpperCase().padStart(4, 0)}]`)
    .replace(/^\./gm, '\\&.');

const bold = (text) => `\\fB${literal(text)}\\fR`;

const prose = (text) =>
  text
    .split('`')
    .map((part, index) => (index % 2 ? bold(part) : literal(part)))
    .join('');

const item = (label, text) => ['.TP', bold(label), prose(text)];

function commandSections({ description, details, options, examples }, optionLabel) {
  return Object.entries({
    Description: [`${description}.`, ...details].flatMap((paragraph) => ['.PP', prose(paragraph)]),
    Options: options.flatMap((option) => item(optionLabel(option), option.description)),
    Examples: examples.flatMap(([purpose, command]) => ['.TP', `${prose(purpose)}:`, bold(command)]),
  }).filter(([, lines]) => lines.length > 0);
}

/** One executable's page. Each subcommand has a section of its own. */
export function manPage(specs, { name, version }, { synopsis, optionLabel }) {
  const [first] = specs;
  const page = `git-${first.words[0]}`;
  const single = specs.length === 1;
  const summary = single ? first.description : specs.map(({ words }) => words[1]).join(', ');
  const body = specs.flatMap((spec) => [
    ...(single ? [] : [`.SH "${literal(spec.words.join(' ').toUpperCase())}"`]),
    ...commandSections(spec, optionLabel).flatMap(([title, lines]) => [
      single ? `.SH ${title.toUpperCase()}` : `.SS ${title}`,
      ...lines,
    ]),
  ]);
  return [
    `.TH ${literal(page.toUpperCase())} 1 "" "${literal(name)} ${version}" "Git Manual"`,
    '.nh',
    '.ad l',
    '.SH NAME',
    `${literal(page)} \\- ${prose(summary)}`,
    '.SH SYNOPSIS',
    specs.map((spec) => literal(synopsis(spec))).join('\n.br\n'),
    ...body,
    '.SH "EXIT STATUS"',
    ...EXIT_STATUSES.flatMap(([status, meaning]) => item(String(status), meaning)),
    '',
  ].join('\n');
}
