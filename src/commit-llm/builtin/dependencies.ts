// Describes a change to the versions of dependencies, or to the project's own version.
import { type Edit, type EditedFile, editsOf, isOnlyOnSide } from './edits.ts';
import { namingWordings, type Phrase, phrase } from './phrase.ts';

/** The name under which the project's own version is listed. */
export const OWN_VERSION = 'version';

/** For each kind of manifest, a line that gives a name and its version. */
const FORMATS: [file: RegExp, line: RegExp][] = [
  [/(package|composer|deno|jsr|manifest)\.json$/, /^\s*"([^"]+)": "(?:[\w@]+[:@])?[\^~>=]*(v?\d[\w.+-]*)",?$/],
  [/(Cargo|pyproject|Project|versions)\.toml$/, /^([\w-]+) = (?:\{.*version = )?"[\^~>=]*(\d[\w.+-]*)"/],
  [/(\.toml|\.txt|\.in|setup\.(py|cfg))$/, /^\s*["']?([\w.-]+)(?:\[.*\])?[=~>]=(\d[\w.+-]*)/],
  [/go\.mod$/, /^(?:require)?\s*(?:github\.com\/)?(\S+) (v?\d[\w.+-]*)/],
  [/(Gemfile|\.gemspec)$/, /(?:gem|dependency) ['"]([\w-]+)['"], ['"][~>= ]*(\d[\w.+-]*)/],
  [/\.gradle(\.kts)?$/, /['"][\w.-]+:([\w.-]+):(\d[\w.+-]*)['"]/],
  [/pom\.xml$/, /<([\w.-]+(?=[.-]version>)|version)[\w.-]*>(\d[\w.+-]*)</],
  [/\.csproj$/, /Include="([^"]+)" Version="(\d[\w.+-]*)"/],
  [/\.ya?ml$/, /uses: ([\w.-]+\/[\w.-]+)[\w./-]*@(?:[0-9a-f]{40} +# *)?(v?\d[\d.]*)$/],
  [/Dockerfile/, /^FROM ([\w./-]+):(v?\d[\w.+-]*)/],
  [/\.(py|rb|go|[jt]s)$/, /^(?:export |const )*(?:__)?(version)(?:__)? = ['"](v?\d[\w.+-]*)/i],
];

/**
 * The name of what a line gives a version to. Undefined if the line is about no dependency. The key `version` belongs
 * to the table or element around it, and is the project's own version only at the top of the file.
 */
function versionedName(key: string, { scopes, text, above }: Edit, path: string): string | undefined {
  const table = scopes
    .slice(0, -1)
    .map(({ name }) => name)
    .join('.');
  if (key.toLowerCase() !== OWN_VERSION) {
    const isDependency = !/\.(json|toml)$/.test(path) || /depend|require|versions/i.test(table);
    return isDependency ? key : undefined;
  }
  if (path.endsWith('.xml'))
    return /^(\t| {2})</.test(text) ? OWN_VERSION : /.*<artifactId>(.+?)</s.exec(above.join())?.[1];
  return /^$|(package|project|poetry)$/.test(table) ? OWN_VERSION : /dependencies\.([\w-]+)$/.exec(table)?.[1];
}

type VersionChange = { name: string; from?: string; to?: string };

/** The versions that the files change, the project's own first. Empty unless most of the change is versions. */
export function versionChanges(files: readonly EditedFile[]): VersionChange[] {
  const changes = new Map<string, VersionChange>([[OWN_VERSION, { name: OWN_VERSION }]]);
  let explained = 0;
  for (const { path, edits, status } of files) {
    const formats = FORMATS.filter(([name]) => name.test(path) && status === 'modified');
    for (const edit of edits) {
      const [, key, version] = formats.map(([, line]) => line.exec(edit.text.slice(0, 300))).find(Boolean) ?? [];
      const name = key && versionedName(key, edit, path);
      if (!name) continue;
      changes.set(name, { ...changes.get(name), name, [edit.sign === '+' ? 'to' : 'from']: version });
      explained++;
    }
  }
  const isReal = ({ name, from, to }: VersionChange): boolean =>
    from && to ? from !== to : name !== OWN_VERSION && isOnlyOnSide(to ? '+' : '-', name, files);
  return explained >= 0.6 * editsOf(files).length ? [...changes.values()].filter(isReal) : [];
}

export function describeVersions(files: readonly EditedFile[]): Phrase | undefined {
  const changes = versionChanges(files);
  const { name, from = '', to = '' } = changes[0] ?? {};
  if (!name) return undefined;
  const isHigher = to.localeCompare(from, 'en', { numeric: true }) > 0;
  if (name === OWN_VERSION) return phrase('release', `${isHigher ? 'bump' : 'set'} version to ${to}`);
  if (from && to && changes.length === 1)
    return phrase('dependency', `${isHigher ? 'update' : 'set'} ${name} to ${to}`);
  const verb = verbFor(changes);
  const names = changes.map((change) => change.name);
  const noun = names.length > 1 ? ' dependencies' : ' dependency';
  return phrase(
    'dependency',
    namingWordings(verb, names, verb === 'update' ? '' : noun),
    `${verb} ${names.length}${noun}`,
  );
}

function verbFor(changes: readonly VersionChange[]): 'add' | 'remove' | 'update' {
  if (changes.every(({ from }) => !from)) return 'add';
  return changes.every(({ to }) => !to) ? 'remove' : 'update';
}
