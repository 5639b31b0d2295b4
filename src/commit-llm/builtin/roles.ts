import { posix } from 'node:path';
import type { ChangedFile } from '../diff/change.ts';
import { groupBy } from '../diff/listing.ts';
import { dependencyChanges } from './dependencies.ts';

/** What a file is to its project, most telling first. */
const ROLES = ['code', 'build', 'ci', 'test', 'docs', 'derived'] as const;

export type Role = (typeof ROLES)[number];

const BY_PATH: [Role, RegExp][] = [
  [
    'ci',
    /^\.(github|circleci|ci|gitlab|buildkite|woodpecker)\/(?!.*\.md$)|^(\.gitlab-ci|\.travis|\.?appveyor|azure-pipelines)\.|^Jenkinsfile/,
  ],
  [
    'test',
    /(^|\/)(tests?|__tests__|specs?|e2e|testdata|fixtures|playground)\/|[._-](test|spec)\.\w+$|(^|\/)test_[^/]+$|Tests?\.\w+$/,
  ],
  ['docs', /^(docs?|docs_src|documentation|man)\/|\.[1-8]$|^RELEASE-NOTES$/i],
  [
    'build',
    /(^|\/)(package\.json|pnpm-workspace\.yaml|Cargo\.toml|go\.mod|pyproject\.toml|setup\.(py|cfg)|requirements[\w.-]*\.(txt|in)|Gemfile|composer\.json|pom\.xml|build\.gradle(\.kts)?|(GNU)?[Mm]akefile[\w.]*|CMakeLists\.txt|configure\.ac|meson\.build|Dockerfile[\w.]*|tsconfig[\w.]*\.json|\.[^/]+)$|\.(cmake|m4|mk|csproj|gemspec)$|^(scripts|CMake)\//,
  ],
];

export function roleOf({ path, kind }: ChangedFile): Role {
  if (kind === 'lock' || kind === 'generated' || kind === 'minified' || kind === 'vendored') return 'derived';
  return (
    BY_PATH.find(([, pattern]) => pattern.test(path))?.[0] ??
    (kind === 'prose' && !path.endsWith('.txt') ? 'docs' : 'code')
  );
}

export const weightOf = ({ added, removed }: ChangedFile): number => added + removed + 1;

export function totalWeight(files: readonly ChangedFile[]): number {
  return files.reduce((sum, file) => sum + weightOf(file), 0);
}

/** The files that a change is about, largest change first. The others merely go with them. */
export function mainFiles(files: readonly ChangedFile[]): { role: Role; files: ChangedFile[] } {
  const groups = groupBy(files, roleOf);
  const size = (role: Role): number => totalWeight(groups.get(role) ?? []);
  // One line in a list of files does not make new tests or pages a change to the build, nor one test a rewritten guide.
  const isIncidental = (role: Role): boolean =>
    role === 'test'
      ? size(role) < size('docs')
      : /build|ci/.test(role) &&
        size(role) * 8 < size('test') + size('docs') &&
        !dependencyChanges(groups.get(role) ?? []);
  const [first = 'code', second] = ROLES.filter((name) => groups.has(name) && !isIncidental(name));
  const role = first === 'build' && second === 'ci' && size(second) > size(first) ? second : first;
  const rank = (file: ChangedFile): number => (file.kind === 'source' || file.kind === 'prose' ? weightOf(file) : 0);
  return { role, files: (groups.get(role) ?? []).sort((a, b) => rank(b) - rank(a)) };
}

/** For a split with no model: the build with its lock files, the code with its tests, the CI, then the docs. */
export function groupByConcern(files: readonly ChangedFile[]): ChangedFile[][] {
  const concernOf = (file: ChangedFile): string => {
    const role = roleOf(file);
    return file.kind === 'lock' ? 'build' : role === 'test' || role === 'derived' ? 'code' : role;
  };
  const groups = groupBy(files, concernOf);
  return ['build', 'code', 'ci', 'docs']
    .map((concern) => groups.get(concern) ?? [])
    .filter((group) => group.length > 0);
}

/** What people call a file: its name without endings, or its directory's if the name says nothing. */
export function stemOf(path: string): string {
  const stem = posix
    .basename(path)
    .replace(/(?<=.)\..*/, '')
    .replace(/^test_|[_-](test|spec)$/, '');
  const isGeneric = /^(index|mod|__init__|lib|init)$/.test(stem) && path.includes('/');
  return isGeneric ? posix.basename(posix.dirname(path)) : stem;
}

/** The deepest directory that holds all the paths; empty at the top. */
export function commonDirectory(paths: readonly string[]): string {
  const first = paths[0]?.split('/').slice(0, -1) ?? [];
  const depth = first.findIndex((_, index) => {
    const start = `${first.slice(0, index + 1).join('/')}/`;
    return !paths.every((path) => path.startsWith(start));
  });
  return first.slice(0, depth < 0 ? undefined : depth).join('/');
}
