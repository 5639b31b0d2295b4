import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from './support/sandbox.ts';

/** Imports point down this list only. */
const LAYERS =
  `commands cli terminal setup workspace worktree overview commit-llm models agents forge project template purpose
  context state git platform core api`.split(/\s+/);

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

test('workflows and services touch neither the terminal nor the environment', () => {
  const inner = files.filter((file) => layerOf(file) > LAYERS.indexOf('terminal') && !file.endsWith('.entry.ts'));
  expect(inner.filter((file) => /process\.(env|cwd|std|exit)|console\./.test(textOf(file)))).toEqual([]);
  expect(inner.filter((file) => importsOf(file).includes('platform/streams.ts'))).toEqual([]);
});

test('only the git layer starts git', () => {
  const outside = files.filter((file) => !file.startsWith('git/'));
  expect(
    outside.filter((file) => /[gG]it\)?\.(run|text|lines|fields|holds)\(\s*\[|\(host, 'git'/.test(textOf(file))),
  ).toEqual([]);
});
