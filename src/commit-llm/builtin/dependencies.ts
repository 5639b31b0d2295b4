import { type ChangedFile, linesOf } from '../diff/change.ts';

export interface DependencyChange {
  /** `version` for the project's own. */
  name: string;
  from?: string;
  to?: string;
}

const VERSION = String.raw`v?\d[\w.+-]*`;
const pattern = (source: string): RegExp => new RegExp(source.replaceAll('VERSION', VERSION));

/** For each kind of manifest, a line that gives a name and its version. */
const FORMATS: [file: RegExp, line: RegExp][] = [
  [
    /(package|composer|deno|manifest)\.json$/,
    pattern(String.raw`^\s*"([^"]+)": "(?:[\w@]+[:@])?[\^~>=]*(VERSION)[^"]*",?$`),
  ],
  [
    /(Cargo|pyproject|Project|versions)\.toml$/,
    pattern(String.raw`^([\w-]+) = (?:\{.*version = )?"[\^~>=]*(VERSION)"`),
  ],
  [/(\.toml|\.txt|\.in|setup\.(py|cfg))$/, pattern(String.raw`^\s*["']?([\w.-]+)(?:\[.*\])? ?[=~>]= ?(VERSION)`)],
  [/go\.mod$/, pattern(String.raw`^(?:require)?\s*(\S+) (VERSION)`)],
  [/(Gemfile|\.gemspec)$/, pattern(String.raw`(?:gem|dependency) ['"]([\w-]+)['"], ['"][~>= ]*(VERSION)`)],
  [/\.gradle(\.kts)?$/, pattern(String.raw`['"][\w.-]+:([\w.-]+):(VERSION)['"]`)],
  [/\.csproj$/, pattern('Include="([^"]+)" Version="(VERSION)"')],
  [/\.ya?ml$/, pattern(String.raw`uses: ([\w.-]+/[\w.-]+)[\w./-]*@(?:[0-9a-f]{40} +# *)?(VERSION)`)],
  [/Dockerfile/, pattern(String.raw`^FROM ([\w./-]+):(VERSION)`)],
  [/\.py$/, pattern(`^__(version)__ = ['"](VERSION)`)],
];

/** Undefined unless most of what the files change is versions. */
export function dependencyChanges(files: readonly ChangedFile[]): DependencyChange[] | undefined {
  const changes = new Map<string, DependencyChange>();
  let explained = 0;
  for (const file of files) {
    const formats = FORMATS.filter(([name]) => name.test(file.path));
    for (const [sign, side] of [
      ['-', 'from'],
      ['+', 'to'],
    ] as const) {
      for (const line of formats.length > 0 ? linesOf(file, sign) : []) {
        const [, name, version] = formats.map(([, format]) => format.exec(line.slice(0, 300))).find(Boolean) ?? [];
        if (!name) continue;
        explained++;
        changes.set(name, { ...changes.get(name), name, [side]: version });
      }
    }
  }
  const real = [...changes.values()].filter(({ from, to }) => from !== to);
  const total = files.reduce((sum, { added, removed }) => sum + added + removed, 0);
  const isNew = files.some(({ status }) => status === 'added');
  return real.length > 0 && !isNew && explained * 2 >= total ? real : undefined;
}
