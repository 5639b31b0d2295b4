// Reads a task list: Markdown as people write it, or plain text with one task a line.
import { Failure } from '../../core/failure.ts';
import { digest } from '../../core/ids.ts';
import { strong } from '../../core/text.ts';

export interface ListedTask {
  text: string;
  /** The number of the task's first line. */
  line: number;
  /** The task that this task is indented under. */
  parent?: ListedTask;
  /** Tells the task from others with the same text, and stays the same when items are ticked or moved. */
  identity: string;
}

export interface TaskList {
  /** A parent comes before its children. */
  tasks: ListedTask[];
  /** The numbers of the lines of prose or code that belong to no task. */
  strayLines: number[];
}

interface Line {
  number: number;
  /** In columns. */
  indent: number;
  /** The whole line, with its indentation. */
  text: string;
  kind: 'blank' | 'heading' | 'code' | 'item' | 'prose';
}

/** An item whose text or children may still follow. */
interface OpenItem {
  first: Line;
  more: Line[];
  parent?: OpenItem;
}

const MOST_TASKS = 1000;
const TAB_COLUMNS = 4;

const CHECKBOX = /\[[ xX✓✔-]?\](?!\()|[☐☑☒✅✓✔]\uFE0F?/u.source;
const NUMBER = /\(?(?:\d{1,4}(?:\.\d{1,3})*|[a-zA-Z]|[ivx]{2,4})[.)]/.source;
const MARKER = new RegExp(`^\\s*(?:(?:[-*+–—]|${NUMBER})(?:\\s+|$)|[•◦▪▫‣⁃·●○■]\\s*|[-*+]?(?=${CHECKBOX}))`, 'u');
const LEADING_CHECKBOX = new RegExp(`^(?:${CHECKBOX})\\s*`, 'u');
const UNTICKED = /^(\[ ?\]|☐)/;
/** `-Fix it` and `2.Fix it` are items only among other items: in plain text, `-Fix` may be a flag. */
const CRAMPED_MARKER = /^\s*(?:-|\d{1,4}[.)])(?=\p{L})/u;
const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;
const HEADING = /^ {0,3}#{1,6}(\s|$)/;
const RULE = /^ {0,3}([-*_=])(\s*\1){2,}\s*$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a list that a program has printed may be coloured
const COLOUR_CODE = /\x1b\[[\d;]*m/g;
const FRONT_MATTER = /^---\n(?:[\w-]+:.*\n(?:[ \t].*\n)*)+---$/m;

/** `name` is for errors. */
export function parseTaskList(text: string, name: string): TaskList {
  if (text.includes('\0'))
    throw new Failure('invalid_file', `${strong(name)} is not a text file`, { hint: 'Save it as plain text' });
  const lines = classify(withoutWrapping(text.replace(COLOUR_CODE, '')));
  const { items, strayLines } = groupIntoItems(lines);
  const tasks = new Map<OpenItem, ListedTask>();
  const identities = new Map<OpenItem | undefined, string>();
  const counts = new Map<string, number>();
  for (const item of items) {
    const { text, isDone } = contentOf(item);
    const lineage = digest(`${identities.get(item.parent) ?? ''}\0${text}`);
    counts.set(lineage, (counts.get(lineage) ?? 0) + 1);
    const identity = `${lineage} ${counts.get(lineage)}`;
    identities.set(item, identity);
    if (text && !isDone)
      tasks.set(item, { text, line: item.first.number, parent: nearestTask(item.parent, tasks), identity });
  }
  if (tasks.size <= MOST_TASKS) return { tasks: [...tasks.values()], strayLines };
  const message = `${strong(name)} has ${tasks.size} tasks, over the limit of ${MOST_TASKS}`;
  throw new Failure('invalid_file', message, { hint: 'Check that it is the right file, and split it' });
}

/** Blanks the front matter, and a fence around the whole list, which a list copied from a chat often has. */
function withoutWrapping(text: string): string[] {
  const matter = FRONT_MATTER.exec(text);
  const lines = (matter?.index === 0 ? text.replace(matter[0], matter[0].replace(/.+/g, '')) : text).split('\n');
  const first = lines.findIndex((line) => line.trim());
  const last = lines.findLastIndex((line) => line.trim());
  const opening = FENCE.exec(lines[first] ?? '')?.[0];
  const isWrapped = opening && lines.findIndex((line, index) => index > first && line.trimEnd() === opening) === last;
  return isWrapped ? lines.map((line, index) => (index === first || index === last ? '' : line)) : lines;
}

/** Tells each line's kind, and leaves out the lines of HTML comments. */
function classify(texts: readonly string[]): Line[] {
  const lines: Line[] = [];
  let fence: string | undefined;
  let inComment = false;
  for (const [index, text] of texts.entries()) {
    const line: Line = { number: index + 1, indent: indentOf(text), text, kind: 'prose' };
    const marks = FENCE.exec(text)?.[1];
    if (!fence && (inComment || /^\s*<!--/.test(text))) {
      inComment = !text.includes('-->');
      continue;
    }
    if (fence || marks) {
      line.kind = 'code';
      const closes = fence && marks?.startsWith(fence) && text.trim() === marks;
      fence = closes ? undefined : (fence ?? marks);
    } else if (!text.trim()) line.kind = 'blank';
    else if (HEADING.test(text) || RULE.test(text)) line.kind = 'heading';
    else if (MARKER.test(text)) line.kind = 'item';

    // A rule under a lone line of prose makes that line a heading.
    const [before, above] = [lines.at(-2), lines.at(-1)];
    const underlines = line.kind === 'heading' && /^\s*[-=]+\s*$/.test(text);
    if (underlines && above?.kind === 'prose' && (!before || before.kind === 'blank')) above.kind = 'heading';
    lines.push(line);
  }
  return lines;
}

/** Gives each item the lines that continue it. In a text with no list marker, each unindented line is an item. */
function groupIntoItems(lines: readonly Line[]): { items: OpenItem[]; strayLines: number[] } {
  const isPlain = !lines.some(({ kind }) => kind === 'item');
  const items: OpenItem[] = [];
  const strayLines: number[] = [];
  let open: OpenItem | undefined;
  let codeOwner: OpenItem | undefined;
  for (const [index, line] of lines.entries()) {
    const above = lines[index - 1]?.kind;
    const enclosing = enclosingItem(open, line);
    const isOutdented = line.kind === 'prose' && (!open || line.indent <= open.first.indent);
    if (line.kind === 'heading') open = undefined;
    else if (line.kind === 'blank') open?.more.push(line);
    else if (line.kind === 'item' || (isOutdented && (isPlain || CRAMPED_MARKER.test(line.text)))) {
      open = isPlain ? { first: line, more: [] } : { first: { ...line, kind: 'item' }, more: [], parent: enclosing };
      items.push(open);
    } else {
      // As in Markdown, a line straight after an item continues that item. The exception is a label such as `Backend:`
      // above more items.
      const isLabel = !enclosing && line.text.trimEnd().endsWith(':') && lines[index + 1]?.kind === 'item';
      if (line.kind === 'code') open = above === 'code' ? codeOwner : (enclosing ?? open);
      else if (above === 'blank' || isLabel) open = enclosing;
      codeOwner = open;
      if (open) open.more.push(line);
      else if (!isLabel) strayLines.push(line.number);
    }
  }
  return { items, strayLines };
}

/** The innermost open item that the line is indented under. One stray space is no indentation. */
function enclosingItem(item: OpenItem | undefined, line: Line): OpenItem | undefined {
  return !item || line.indent > item.first.indent + 1 ? item : enclosingItem(item.parent, line);
}

/** The item's task, or for a ticked item the task of its nearest ancestor that has one. */
function nearestTask(item: OpenItem | undefined, tasks: Map<OpenItem, ListedTask>): ListedTask | undefined {
  return item && (tasks.get(item) ?? nearestTask(item.parent, tasks));
}

/** An item is done if it is ticked or struck out. */
function contentOf({ first, more }: OpenItem): { text: string; isDone: boolean } {
  const marker = first.kind === 'item' ? (MARKER.exec(first.text) ?? CRAMPED_MARKER.exec(first.text)) : undefined;
  const marked = first.text.slice(marker?.[0].length).trim();
  const title = marked.replace(LEADING_CHECKBOX, '');
  const struck = /^~~([^~]*)~~$/.exec(title)?.[1];
  const margin = more.reduce((least, { text }) => (text.trim() ? Math.min(least, text.search(/\S/)) : least), Infinity);
  const body = more.map(({ text }) => text.slice(margin).trimEnd());
  const isTicked = title !== marked && !UNTICKED.test(marked);
  return { text: [struck ?? title, ...body].join('\n').trim(), isDone: isTicked || struck !== undefined };
}

function indentOf(text: string): number {
  let columns = 0;
  for (const space of /^\s*/.exec(text)?.[0] ?? '')
    columns += space === '\t' ? TAB_COLUMNS - (columns % TAB_COLUMNS) : 1;
  return columns;
}
