import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { projectRoot } from './support/sandbox.ts';

/** Imports point down this list only. */
const LAYERS =
  `commands cli terminal setup tasks workspace worktree overview commit-llm models agents forge project template purpose
  secrets context state git platform core api`.split(/\s+/);

const source = join(projectRoot, 'src');
const files = readdirSync(source, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
const textOf = (file) => readFileSync(join(source, file), 'utf8');
const layerOf = (file) => LAYERS.indexOf(file.split('/')[0]);
const importsOf = (file) =>
  [...textOf(file).matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) => join(dirname(file), path));

test('imports point down the layers', () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  const upward = files.flatMap((file) =>
    importsOf(file)
      .filter((path) => layerOf(path) < layerOf(file))
      .map((path) => `${file} → ${path}`),
  );
  expect(upward).toEqual([]);
});

test('no import is part of a cycle', () => {
  // The public types refer to each other, and none of them exists at run time.
  const remaining = new Map(files.filter((file) => !file.startsWith('api/')).map((file) => [file, importsOf(file)]));
  for (let size = -1; size !== remaining.size; ) {
    size = remaining.size;
    for (const [file, imports] of remaining) if (!imports.some((path) => remaining.has(path))) remaining.delete(file);
  }
  expect([...remaining.keys()]).toEqual([]);
});

test('no two files export the same name', () => {
  const declaration = /^export (?:async |abstract )?(?:function\*?|class|interface|type|const) (\w+)/gm;
  const exported = files
    .filter((file) => !file.startsWith('api/'))
    .flatMap((file) => [...textOf(file).matchAll(declaration)].map(([, name]) => ({ name, file })))
    // Each bundle is started through its `main`.
    .filter(({ name }) => name !== 'main');
  const clashes = exported.filter((one) => exported.some(({ name, file }) => name === one.name && file !== one.file));
  expect(clashes).toEqual([]);
});

test('the folders of test/ mirror those of src/', () => {
  const ownFolders = /^(across-workflows|real-agents|real-model|support)\//;
  const tests = readdirSync(join(projectRoot, 'test'), { recursive: true, encoding: 'utf8' });
  const mirrored = tests.filter((file) => file.endsWith('.ts') && !ownFolders.test(file));
  expect(mirrored.filter((file) => !existsSync(join(source, dirname(file))))).toEqual([]);
});

test('every file and folder that the page on the architecture names exists', () => {
  const page = readFileSync(join(projectRoot, 'docs/architecture.md'), 'utf8');
  const named = [...page.matchAll(/`([\w./-]+(?:\/|\.ts|\.mjs))`/g)].map(([, path]) => path);
  const isInSource = (path) => files.some((file) => `/${file}`.includes(`/${path}`));
  expect(named).toContain('worktree/merge/merge.ts');
  expect(named.filter((path) => !isInSource(path) && !existsSync(join(projectRoot, path)))).toEqual([]);
});

test('workflows and services touch neither the terminal nor the environment', () => {
  const inner = files.filter(
    (file) =>
      layerOf(file) > LAYERS.indexOf('terminal') && !file.endsWith('.entry.ts') && !file.startsWith('platform/'),
  );
  expect(inner.filter((file) => /process\.(env|cwd|std|exit)|console\./.test(textOf(file)))).toEqual([]);
  expect(
    inner.filter((file) =>
      importsOf(file).some((path) => /^platform\/(streams|terminal|keyboard|pending-input)\.ts/.test(path)),
    ),
  ).toEqual([]);
});

test('imports stand at the top of a file, and the build decides when each is loaded', () => {
  const loadsByItself = (file) => /await import\(|import\([^)]*\)(?!;)|getBuiltinModule\(/.test(textOf(file));
  expect(files.filter((file) => !file.endsWith('.entry.ts') && loadsByItself(file))).toEqual([
    'cli/code-cache.ts',
    'cli/registry.ts',
  ]);
});

/** Each rule has the files that may match its pattern, and lines that must match, which prove the pattern. */
const RULES = [
  {
    rule: 'only platform/ asks which system this is',
    allowed: /^platform\//,
    pattern:
      /process\.(platform|arch|get[ug]id)\b|\b(platform|type|release|arch|constants|homedir)\b[^;:]* from 'node:os'|import [^{;]* from 'node:os'|IS_MACOS/,
    breaches: ['process.platform', "import { release } from 'node:os'", "import * as os from 'node:os'", 'IS_MACOS'],
  },
  {
    rule: 'only platform/ sends and catches signals',
    allowed: /^platform\//,
    pattern: /process\.kill\(|\.(on|once|emit)\('SIG/,
    breaches: ['process.kill(pid, 0)', "process.on('SIGTERM', stop)"],
  },
  {
    rule: 'only platform/ names the shell',
    allowed: /^platform\//,
    pattern: /['"`]\/(usr\/)?bin\/|'(ba|z)?sh',\s*\[|(\|\||\?\?| :) 'sh'/,
    breaches: ["'/bin/sh'", "runProcess(host, 'sh', ['-c', line])", "host.env.SHELL || 'sh'"],
  },
  {
    rule: "only platform/ knows the system's directories",
    allowed: /^platform\//,
    pattern: /['"`]\/(dev\/(tty|fd|std)|tmp\b|var\/)|Application Support/,
    breaches: ["'/dev/tty'", "'/tmp/x'", "join(home, 'Library', 'Application Support')"],
  },
  {
    rule: 'only one file clones files',
    allowed: /^platform\/clone-file\.ts/,
    pattern: /FICLONE|--reflink|'cp',/,
    breaches: ['constants.COPYFILE_FICLONE', "runProcess(host, 'cp', ['-c'])"],
  },
  {
    rule: 'only platform/ handles the terminal and the standard streams',
    allowed: /^platform\//,
    pattern: /node:tty|process\.std(in|out|err)|setRawMode|isTTY|(read|write|fstat)(File)?Sync\([012]\b/,
    breaches: ["from 'node:tty'", 'process.stdout.columns', 'stdin.setRawMode(true)', 'readFileSync(0)'],
  },
  {
    // The other rules look for `process.<name>`, and would miss a member that is reached in any other way.
    rule: 'only platform/ takes `process` apart',
    allowed: /^platform\//,
    pattern: /[\w}] = process\s*[;,)]|(?<![\w.])process(\?\.)?\[|from '(node:)?process'/,
    breaches: [
      'const { stdin } = process;',
      'const own = process;',
      "process['stdin']",
      "import { stdin } from 'node:process'",
    ],
  },
  {
    rule: 'one file starts children, and one waits for the programs of the system',
    allowed: /^platform\/run\/(spawn|system-programs)\.ts/,
    pattern: /^import (?!type )[^;]*'(node:)?child_process'/m,
    breaches: ["import { exec } from 'node:child_process'", "import children from 'child_process'"],
  },
  {
    rule: "only platform/ uses platform's inner parts",
    allowed: /^platform\//,
    pattern: /platform\/\w+\/(linux|macos|spawn|system-programs)\.ts/,
    breaches: ["from '../platform/run/spawn.ts'", "from '../platform/processes/linux.ts'"],
  },
  {
    rule: 'one file reads /proc',
    allowed: /^platform\/processes\/linux\.ts/,
    pattern: /(?<!existsSync\()['"`]\/proc\b/,
    breaches: ["readFileSync('/proc/1/stat')", "join('/proc', pid)"],
  },
  {
    rule: 'no file replaces a global',
    allowed: /^$/,
    pattern: /\bglobalThis\b|\bglobal\.\w|\.prototype\.\w+ =|^\s*(process|console)\.(?!exitCode)[\w.]+ =/m,
    breaches: [
      'globalThis.fetch = ours',
      'Object.assign(globalThis, {})',
      'Array.prototype.at = at',
      'process.emit = x',
    ],
  },
];

for (const { rule, allowed, pattern, breaches } of RULES) {
  test(rule, () => {
    expect(breaches.filter((line) => !pattern.test(line))).toEqual([]);
    // A *.entry.ts file is a program of its own, which runs inside a plugin's or an agent's process.
    const bound = files.filter((file) => !allowed.test(file) && !file.endsWith('.entry.ts'));
    expect(bound.filter((file) => pattern.test(textOf(file)))).toEqual([]);
  });
}

test('only the git layer starts git', () => {
  const startsGit = /(?<!findProgram)\([\w.]*host,\s*['"`]git['"`]|\w(Sync|spawn|File)\(['"`]git['"`]/;
  expect(files.filter((file) => !file.startsWith('git/') && startsGit.test(textOf(file)))).toEqual([]);

  // With the constructor and the methods of Git made private, the compiler reports each use, however it is written.
  const copy = mkdtempSync(join(tmpdir(), 'gwl-layers-'));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  for (const name of ['src', 'tsconfig.json']) cpSync(join(projectRoot, name), join(copy, name), { recursive: true });
  symlinkSync(join(projectRoot, 'node_modules'), join(copy, 'node_modules'));
  const close = (members) => members.replace(/^ {2}(?!with\()(?=(async )?\w+\()/gm, '  private ');
  writeFileSync(join(copy, 'src/git/run.ts'), textOf('git/run.ts').replace(/^export class Git .*?^}/ms, close));
  const { stdout } = spawnSync(join(projectRoot, 'node_modules/.bin/tsc'), ['--pretty', 'false'], { cwd: copy });
  const users = [...String(stdout).matchAll(/^src\/(.+?)\(.* is private and only accessible/gm)].map(
    ([, file]) => file,
  );
  expect(users).toContain('git/repository.ts');
  expect(users.filter((file) => !file.startsWith('git/'))).toEqual([]);
});
