// Chooses the most exact description that a change's diff supports.
import { groupBy } from '../../core/group-by.ts';
import { looksRandom } from '../../secrets/randomness.ts';
import { MASK } from '../../secrets/text.ts';
import { describeVersions } from './dependencies.ts';
import { type Edit, type EditedFile, editsOf, isOnlyOnSide, type Sign } from './edits.ts';
import { roleOf, totalWeight } from './file-roles.ts';
import { describeMechanical, describeMoves } from './mechanical.ts';
import type { Scope } from './outline.ts';
import { describeByFileNames, namingWordings, type Phrase, phrase, placeOf } from './phrase.ts';

const OPTION = /(?:case |\.[oO]ption\(|add_argument\()(?:["']-\w["'], )?["'](--[a-z][\w-]+)/;
const IMPORT_OR_BRACKET =
  /^\s*(import|from \S+ import|use|using|#include|package)\b|require\(|^\t"[\w./-]+"$|^\W*(end)?$/;
const PUBLIC = /^(export |\s*pub(lic)? |\s*def [^_]|class |func (\(.*?\) )?[A-Z])/;
/** Such a key says little without the step or the job that it lies in. */
const GENERIC_KEY = /^(run|with|uses|steps|name|if|env|jobs)$/;
/** The share of the changed lines that a subject must account for. */
const MOST = 0.65;

/** Describes the main files of a change, and falls back on naming the files. */
export function describeFiles(files: readonly EditedFile[]): Phrase {
  const byStatus = [...groupBy(files, ({ status }) => status).values()];
  const majority = byStatus.find((some) => totalWeight(some) > MOST * totalWeight(files));
  const plain = describeByFileNames(majority && majority[0]?.status !== 'modified' ? majority : files);
  const exact =
    describeVersions(files) ??
    describeMoves(files) ??
    describeMechanical(files) ??
    (plain.intent === 'remove' ? undefined : describeScopes(files, plain.intent === 'add'));
  // A random word says nothing, and may be a token of a kind that masking does not know.
  const isSayable = (text: string): boolean => !text.includes(MASK) && !text.match(/\S{20,}/g)?.some(looksRandom);
  return phrase((exact ?? plain).intent, exact?.wordings.filter(isSayable) ?? [], plain.wordings);
}

/** Names the functions, tests, sections or keys that were added, removed or changed. */
function describeScopes(files: readonly EditedFile[], areNewFiles: boolean): Phrase | undefined {
  const edits = essentialEdits(files);
  const [added, removed] = [uniqueScopes(files, edits, '+'), uniqueScopes(files, edits, '-')];
  const isIn = (scopes: Scope[], { unique }: Edit): boolean => !!unique && scopes.includes(unique);
  const areMost = (scopes: Scope[]): boolean => edits.filter((edit) => isIn(scopes, edit)).length > MOST * edits.length;
  const exported = edits
    .filter((edit) => isIn(added, edit) && PUBLIC.test(edit.text))
    .flatMap(({ unique }) => unique ?? []);
  const addition = phrase(
    exported.length > 0 ? 'feature' : 'add',
    wordingsFor('add', [...exported, ...added], areNewFiles ? [] : files),
  );
  if (areNewFiles) {
    const areWorthNaming = added.length <= 3 && added.every(({ kind }) => /function|type|suite|test/.test(kind));
    return areWorthNaming ? addition : phrase(addition.intent);
  }

  const options = edits.flatMap(({ text }) => OPTION.exec(text)?.[1] ?? []).slice(0, 50);
  const newOptions = options.filter((name) => isOnlyOnSide('+', name, files));
  if (newOptions.length > 0)
    return phrase('feature', namingWordings('add', newOptions, newOptions.length > 1 ? ' options' : ' option'));
  if (areMost(removed)) return phrase('remove', wordingsFor('remove', removed, files));
  const owners = leadingOwners(edits.filter((edit) => !isIn(added, edit) && !isIn(removed, edit)));
  // A new private helper is written for the function that calls it, so the caller is named instead.
  if (areMost(added) && (exported.length > 0 || owners[0]?.kind !== 'function')) return addition;
  return owners.length > 0 ? phrase('change', wordingsFor('update', owners, files)) : undefined;
}

/**
 * The edits that a change is about. Leaves out comments, imports and lines that only moved, and also tests if the
 * change touches other code.
 */
function essentialEdits(files: readonly EditedFile[]): Edit[] {
  const sameLines = groupBy(editsOf(files), ({ scopes, text }) => scopes.at(-1)?.id + text.trim()).values();
  const moved = new Set([...sameLines].filter((edits) => edits.some(({ sign }) => sign !== edits[0]?.sign)).flat());
  const edits = editsOf(files).filter(
    (edit) => !edit.isComment && !moved.has(edit) && !IMPORT_OR_BRACKET.test(edit.text),
  );
  const outsideTests = edits.filter(({ scopes }) => !scopes.some(isTest));
  const changesCode =
    outsideTests.some(({ scopes }) => scopes.length > 0) && files.some((file) => roleOf(file) !== 'test');
  return changesCode ? outsideTests : edits;
}

/** The scopes that were added (`+`) or removed (`-`). A scope that was rewritten, rewrapped or moved is neither. */
function uniqueScopes(files: readonly EditedFile[], edits: readonly Edit[], sign: Sign): Scope[] {
  const scopes = new Set(
    edits.flatMap(({ sign: own, unique, owner }) =>
      own === sign && unique && owner?.kind !== 'function' ? unique : [],
    ),
  );
  const other = editsOf(files, sign === '+' ? '-' : '+')
    .map(({ text }) => text)
    .join('\n');
  const isUnique = ({ kind, name }: Scope): boolean =>
    // A top-level name must be absent from the whole other version. The name of a member, a key or a title may recur
    // elsewhere in a file, so it need only be absent from the other version's changed lines.
    /type|function|value/.test(kind) && !name.includes('.')
      ? isOnlyOnSide(sign, name, files)
      : !other.includes(name.replace(/^\w+\./, ''));
  return [...scopes].slice(0, 200).filter(isUnique);
}

/** The fewest scopes that hold most of the edits, the most edited first. Empty if five scopes are not enough. */
function leadingOwners(edits: readonly Edit[]): Scope[] {
  const owners = edits.flatMap(
    ({ scopes, owner }) =>
      scopes.findLast(({ depth, name }) => owner && depth <= owner.depth && !GENERIC_KEY.test(name)) ?? [],
  );
  const groups = [...groupBy(owners, ({ name }) => name).values()].sort((a, b) => b.length - a.length);
  const count = [1, 2, 3, 4, 5].find((most) => groups.slice(0, most).flat().length >= MOST * edits.length);
  return groups.slice(0, count ?? 0).flatMap(([scope]) => scope ?? []);
}

const isTest = ({ kind }: Scope): boolean => kind === 'test' || kind === 'suite';

/** Ways to say what was done to the scopes, with and without the file that holds them. */
function wordingsFor(
  verb: 'add' | 'remove' | 'update',
  scopes: readonly Scope[],
  files: readonly EditedFile[],
): string[] {
  const holders = files.filter(({ edits }) => edits.some((edit) => edit.scopes.some((one) => scopes.includes(one))));
  const place = holders.length === 1 ? ` ${{ add: 'to', remove: 'from', update: 'in' }[verb]} ${placeOf(holders)}` : '';
  const tests = scopes.filter(isTest);
  const names = [...new Set((tests.length > 0 ? tests : scopes).map(({ name }) => name))];
  const ending = names.length > 1 || tests[0]?.kind === 'suite' ? 's' : '';
  const noun = scopes[0]?.kind === 'section' ? ` section${ending}` : '';
  const titles = names.map((name) =>
    name.includes(' ') ? name.replace(/^should /i, '') : name.replace(/^test_?/, '').replaceAll('_', ' '),
  );
  if (tests.length > 0)
    return [...namingWordings(`${verb} test${ending} for`, titles), `${verb} test${ending}${place}`];
  return namingWordings(verb, names, noun).flatMap((wording) => [wording + place, wording]);
}
