// Two libraries slow every start for features that this program does not use: both open the standard streams as they
// load, and clipanion brings a validator.
import { readFileSync } from 'node:fs';

/** For each file, the text to take out and what goes in its place. */
const PATCHES = {
  'clipanion/lib/advanced/Cli.mjs': [
    ["from '../platform';", "from '../platform/browser.mjs';"],
    ['stdin: process.stdin,', ''],
    ['stdout: process.stdout,', ''],
    ['stderr: process.stderr,', ''],
  ],
  'clipanion/lib/advanced/Command.mjs': [
    ["import('typanion')", "Promise.reject(new Error('Schemas are not bundled'))"],
  ],
  'picocolors/picocolors.js': [['(p.stdout || {}).isTTY', 'false']],
};

/** An esbuild plugin. The build fails if a file is not loaded or lacks a text, as after an upgrade of its library. */
export const patchLibraries = (patches = PATCHES) => ({
  name: 'patch-libraries',
  setup(plugin) {
    const pending = new Set(Object.keys(patches));
    for (const [file, edits] of Object.entries(patches)) {
      plugin.onLoad({ filter: new RegExp(`node_modules/${file}$`) }, ({ path }) => {
        pending.delete(file);
        let contents = readFileSync(path, 'utf8');
        for (const [text, replacement] of edits) {
          if (!contents.includes(text)) throw new Error(`${file} no longer holds "${text}"`);
          contents = contents.replace(text, replacement);
        }
        return { contents };
      });
    }
    plugin.onEnd(() => ({ errors: [...pending].map((file) => ({ text: `${file} was not loaded, so not patched` })) }));
  },
});
