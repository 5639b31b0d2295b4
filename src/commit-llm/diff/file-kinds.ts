import type { FilePatch } from '../../git/diff/patch-stream.ts';

/** Files whose lines a model may see. */
type ShownKind = 'source' | 'notebook' | 'prose' | 'data';
/** Files whose lines a model never sees. Each is listed in one line. */
type WithheldKind =
  'secret' | 'excluded' | 'binary' | 'submodule' | 'lock' | 'generated' | 'vendored' | 'minified' | 'oversized';
export type FileKind = ShownKind | WithheldKind;

const BY_PATH: [FileKind, RegExp][] = [
  [
    'lock',
    /(\.lock|\.lockb|[-.]lock\.(json|ya?ml|hcl)|\.lockfile|(^|\/)(go(\.work)?\.sum|npm-shrinkwrap\.json|Package\.resolved))$/,
  ],
  ['vendored', /(^|\/)(vendor|node_modules|third[-_]party|bower_components|Pods|\.yarn)\//],
  ['minified', /[.-]min\.(m?js|css)$|\.(m?js|css)\.map$/],
  [
    'generated',
    /(^|\/)(dist|__generated__|__snapshots__)\/|\.(snap|pb\.(go|cc|h)|g\.dart)$|_pb2\.py$|[._]generated\.\w+$/,
  ],
  ['prose', /\.(md|mdx|markdown|rst|txt|adoc|tex|org)$|(^|\/)(README|LICEN[CS]E|CHANGELOG|CHANGES|NEWS|AUTHORS)$/i],
  ['notebook', /\.ipynb$/i],
  ['data', /\.(csv|tsv|jsonl|ndjson|geojson|log|dat|svg|pot?|golden)$/i],
];

const GENERATED_NOTICE = /^[+ ]\W*(Code generated .* DO NOT EDIT|@generated|(This file (is|was) )?auto-?generated\b)/i;
const LFS_POINTER = /^[+ ]version https:\/\/git-lfs/;
const SUBMODULE_MODE = '160000';
/** A JSON, XML, YAML or SQL file with more changed lines than this counts as data, as nobody wrote it by hand. */
const MOST_LINES_OF_CONFIG = 1000;
const MINIFIED_LINE = 2000;

export function isShown(kind: FileKind): kind is ShownKind {
  return kind === 'source' || kind === 'notebook' || kind === 'prose' || kind === 'data';
}

export function kindByPath(path: string): FileKind {
  if (/(^|\/)(CMakeLists|requirements[\w.-]*)\.txt$/.test(path)) return 'source';
  return BY_PATH.find(([, pattern]) => pattern.test(path))?.[0] ?? 'source';
}

export const ATTRIBUTES = ['llm', 'linguist-generated', 'linguist-vendored'];

/** `attributes` holds the file's values for the git attributes in `ATTRIBUTES`. */
export function kindOf(file: FilePatch, attributes: Record<string, string> = {}): FileKind {
  const says = (name: string, values: RegExp): boolean => values.test(attributes[name] ?? '');
  if (says('llm', /^(unset|false)$/)) return 'excluded';
  if (says('linguist-generated', /^(set|true)$/)) return 'generated';
  if (says('linguist-vendored', /^(set|true)$/)) return 'vendored';
  if (file.before.mode === SUBMODULE_MODE || file.after.mode === SUBMODULE_MODE) return 'submodule';
  const start = file.lines.slice(0, 6);
  if (file.binary || start.some((line) => LFS_POINTER.test(line))) return 'binary';

  const kind = kindByPath(file.path);
  if (says(`linguist-${kind}`, /^(unset|false)$/)) return 'source';
  if (kind !== 'source') return kind;
  if (start.some((line) => GENERATED_NOTICE.test(line)) && !says('linguist-generated', /./)) return 'generated';
  const long = file.lines.filter((line) => line.length > MINIFIED_LINE).length;
  if (long > 0 && long * 4 >= file.lines.length) return 'minified';
  const bulky = file.added + file.removed > MOST_LINES_OF_CONFIG && /\.(json|xml|ya?ml|sql)$/.test(file.path);
  return bulky ? 'data' : 'source';
}
