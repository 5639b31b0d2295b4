import { join } from 'node:path';
import { groupBy } from '../core/group-by.ts';
import { randomId } from '../core/ids.ts';
import { listed } from '../core/text.ts';
import type { TreeEntry } from '../git/diff/patch-stream.ts';
import { readBlob, writeBlob } from '../git/objects/blobs.ts';
import type { Git, Sha } from '../git/run.ts';
import { groupByConcern } from './builtin/file-roles.ts';
import { builtinMessage } from './builtin/message.ts';
import { fileLine } from './diff/file-list.ts';
import type { ChangedFile } from './diff/read-change.ts';
import type { Material } from './message/gather-material.ts';
import { commitMessageJob, type MessageJob } from './message/kinds-of-message.ts';
import { withoutReasoning } from './reply/extract.ts';
import { type Reading, type Reply, readSubjectAndBody } from './reply/read.ts';
import type { Staged } from './stage.ts';

/** One commit of a split. `changes` count from 1, as the prompt lists them. */
export interface Group {
  message: string;
  changes: number[];
}

/** The smallest thing that can go into a commit by itself: a hunk, or a whole file. */
interface Part {
  file: ChangedFile;
  hunk?: { header: string; before: LineRange; after: LineRange };
}

type LineRange = [start: number, end: number];

export function partsOf(files: readonly ChangedFile[]): Part[] {
  return files.flatMap((file): Part[] => {
    const headers = file.lines.flatMap((line) => /^@@ -(\S+) \+(\S+) @@/.exec(line)?.[0] ?? []);
    const divisible = file.status === 'modified' && !file.cut && file.before.mode === file.after.mode;
    if (!divisible || headers.length < 2) return [{ file }];
    return headers.map((header) => {
      const [, before = '', after = ''] = header.split(' ');
      return { file, hunk: { header, before: rangeOf(before), after: rangeOf(after) } };
    });
  });
}

/** From a hunk header's `-12,7`. */
function rangeOf(text: string): LineRange {
  const [first = 0, count = 1] = text.slice(1).split(',').map(Number);
  return count === 0 ? [first, first] : [first - 1, first - 1 + count];
}

export function splitJob(parts: readonly Part[]): MessageJob<Group[]> {
  return {
    template: 'split',
    changes: parts.map(({ file, hunk }, index) => `${index + 1}: ${fileLine(file)} ${hunk?.header ?? ''}`.trim()),
    read: (reply, material) => readPlan(reply, parts, material),
    builtin: (material) =>
      groupByConcern(material.files).map((files) => {
        const members = new Set(files);
        // The hint and the task describe the whole change, and would be untrue of most of its commits.
        const purpose = { ...material.purpose, opensBranch: false };
        const message = builtinMessage({ ...material, files, purpose, hint: undefined });
        return { message, changes: parts.flatMap(({ file }, index) => (members.has(file) ? index + 1 : [])) };
      }),
  };
}

function readPlan(reply: Reply, parts: readonly Part[], material: Material): Reading<Group[]> {
  const groups = parseGroups(withoutReasoning(reply.text));
  if (!groups) {
    const asText = readSubjectAndBody(reply, material);
    return asText.kind === 'failed'
      ? asText
      : { kind: 'unusable', problems: ['Reply with JSON of the given shape, with no empty commit.'] };
  }
  const numbers = groups.flatMap(({ changes }) => changes);
  const used = new Set(numbers);
  const faults: [string, number[]][] = [
    ['Leave out no change', parts.map((_, index) => index + 1).filter((number) => !used.has(number))],
    ['Use each change once', numbers.toSorted().filter((number, index, sorted) => number === sorted[index + 1])],
    ['Use only listed numbers', numbers.filter((number) => !parts[number - 1])],
  ];
  const problems = faults.flatMap(([rule, wrong]) =>
    wrong.length > 0 ? `${rule}: see ${listed(wrong.map(String), 20)}.` : [],
  );
  if (problems.length > 0) return { kind: 'unusable', problems };

  const usable: Group[] = [];
  for (const { message, changes } of groups) {
    const reading = commitMessageJob.read({ ...reply, text: message }, { ...material, files: filesOf(parts, changes) });
    if (reading.kind === 'usable') usable.push({ message: reading.value, changes });
    problems.push(...(reading.kind === 'failed' ? ['Give each commit a message.'] : reading.problems));
  }
  const distinct = [...new Set(problems)];
  return usable.length === groups.length
    ? { kind: 'usable', value: usable, problems: distinct }
    : { kind: 'unusable', problems: distinct };
}

function parseGroups(reply: string): Group[] | undefined {
  try {
    const { commits } = JSON.parse(reply.slice(reply.indexOf('{'), reply.lastIndexOf('}') + 1));
    const groups = (commits as Group[]).map(({ message, changes }) => ({
      message: message.trim(),
      changes: changes.map(Number),
    }));
    return groups.every(({ changes }) => changes.length > 0) ? groups : undefined;
  } catch {
    return undefined;
  }
}

export function filesOf(parts: readonly Part[], changes: readonly number[]): ChangedFile[] {
  return [...new Set(changes.flatMap((number) => parts[number - 1]?.file ?? []))];
}

/** The tree after each group, built from the blobs themselves, so that no byte depends on how a patch was decoded. */
export async function treesOf(
  staged: Staged,
  parts: readonly Part[],
  groups: readonly Group[],
  scratch: string,
): Promise<Sha[]> {
  const index = staged.index.copy(join(scratch, randomId()));
  await index.reset(staged.headTree);
  const byPath = groupBy(parts, ({ file }) => file.path);
  const taken = new Set<Part | undefined>();
  const trees: Sha[] = [];
  for (const { changes } of groups) {
    for (const number of changes) taken.add(parts[number - 1]);
    const entries: (TreeEntry & { path: string })[] = [];
    for (const file of filesOf(parts, changes)) {
      const hunks = byPath.get(file.path) ?? [];
      const chosen = hunks.filter((part) => taken.has(part));
      const sha = chosen.length === hunks.length ? file.after.sha : await blobWith(index.git, file, chosen);
      if (file.from) entries.unshift({ path: file.from, mode: '000000', sha });
      entries.push({ path: file.path, mode: file.after.mode, sha });
    }
    await index.set(entries);
    trees.push(await index.writeTree());
  }
  return trees;
}

async function blobWith(git: Git, file: ChangedFile, parts: readonly Part[]): Promise<Sha> {
  // Latin-1 maps each byte to one character.
  const linesIn = async ({ sha }: TreeEntry): Promise<string[]> =>
    (await readBlob(git, sha)).toString('latin1').split(/(?<=\n)/);
  const [before, after] = await Promise.all([linesIn(file.before), linesIn(file.after)]);
  let text = '';
  let done = 0;
  for (const hunk of parts.flatMap((part) => part.hunk ?? [])) {
    text += before.slice(done, hunk.before[0]).join('') + after.slice(...hunk.after).join('');
    done = hunk.before[1];
  }
  return writeBlob(git, Buffer.from(text + before.slice(done).join(''), 'latin1'));
}
