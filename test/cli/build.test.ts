import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { patchLibraries } from '../../scripts/patches.mjs';
import { projectRoot } from '../support/sandbox.ts';

test.for([
  [{ 'picocolors/picocolors.js': [['text that is not there', '']] }, 'no longer holds'],
  [{ 'picocolors/renamed.js': [] }, 'was not loaded'],
])('a patch of a library that misses fails the build', async ([patches, reason]) => {
  const stdin = { contents: "import 'picocolors'", resolveDir: projectRoot };
  const options = { stdin, bundle: true, platform: 'node', write: false, logLevel: 'silent' };
  await expect(build({ ...options, plugins: [patchLibraries(patches)] })).rejects.toThrow(reason);
});
