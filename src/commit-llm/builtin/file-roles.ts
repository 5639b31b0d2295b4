import { groupBy } from '../../core/group-by.ts';
import type { ChangedFile } from '../diff/read-change.ts';
import { versionChanges } from './dependencies.ts';
import type { EditedFile } from './edits.ts';

/**
 * What a file is to its project. A change is about its files of the earliest role here, unless those are incidental.
 */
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
  ['docs', /^(docs?|docs_src|documentation|man)\/|\.[1-8]$|^mkdocs\.yml$/i],
  [
    'build',
    /(^|\/)(package\.json|pnpm-workspace\.yaml|Cargo\.toml|go\.mod|pyproject\.toml|setup\.(py|cfg)|requirements[\w.-]*\.(txt|in)|Gemfile|composer\.json|pom\.xml|build\.gradle(\.kts)?|(GNU)?[Mm]akefile[\w.]*|CMakeLists\.txt|configure\.ac|meson\.build|Dockerfile[\w.]*|tsconfig[\w.]*\.json|\.[^/]+)$|\.(cmake|m4|mk|csproj|gemspec)$|^(scripts|CMake)\//,
  ],
];

export const CHANGELOG = /(^|\/)(change(s|log)|history|news|release-notes)(\.(md|rst|txt))?$/i;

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
export function mainFiles(files: readonly EditedFile[]): { role: Role; files: EditedFile[] } {
  const hasOnlyComments = ({ edits }: EditedFile): boolean => edits.length > 0 && edits.every((edit) => edit.isComment);
  const substantial = files.filter((file) => !hasOnlyComments(file) && !CHANGELOG.test(file.path));
  const groups = groupBy(substantial.length > 0 ? substantial : files, roleOf);
  const size = (role: Role): number => totalWeight(groups.get(role) ?? []);
  const changesVersions = (role: Role): boolean => versionChanges(groups.get(role) ?? []).length > 0;
  // A few lines of one role do not outrank many of another, as a helper script does not outrank twelve manifests.
  const isIncidental = (role: Role): boolean => {
    if (role === 'code') {
      const changesNoLine = size(role) === groups.get(role)?.length;
      return (changesNoLine && changesVersions('build')) || size(role) * 4 < size('build') + size('ci');
    }
    if (role === 'test') return size(role) < size('docs');
    if (role !== 'build' && role !== 'ci') return false;
    const isSmall = size(role) * 4 < size('test') + size('docs') || (role === 'build' && size(role) < size('ci'));
    return isSmall && !changesVersions(role);
  };
  const role = ROLES.find((name) => groups.has(name) && !isIncidental(name)) ?? 'code';
  const rank = (file: ChangedFile): number => (file.kind === 'source' || file.kind === 'prose' ? weightOf(file) : 0);
  return { role, files: (groups.get(role) ?? []).sort((a, b) => rank(b) - rank(a)) };
}

/** For a split with no model: the build with its lock files, the code with its tests, the CI, then the docs. */
export function groupByConcern(files: readonly ChangedFile[]): ChangedFile[][] {
  const concernOf = (file: ChangedFile): string => {
    const role = roleOf(file);
    if (file.kind === 'lock') return 'build';
    return role === 'test' || role === 'derived' ? 'code' : role;
  };
  const groups = groupBy(files, concernOf);
  return ['build', 'code', 'ci', 'docs']
    .map((concern) => groups.get(concern) ?? [])
    .filter((group) => group.length > 0);
}
