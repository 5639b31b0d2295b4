// Bundles src/ into dist/. Our code is one file whose modules start on first use; each library that only some runs
// need is a file of its own, so that the other runs never read it.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { loadInterface } from './interface.mjs';
import { commandModules, root, sources } from './sources.mjs';

export { root };

const INLINED = new Set(['clipanion', 'fastest-levenshtein', 'p-limit', 'picocolors']);

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  mainFields: ['module', 'main'],
  minify: true,
  metafile: true,
  logLevel: 'warning',
};

const vendorName = (specifier) => specifier.replace('@', '').replaceAll('/', '-');

/** Both libraries open the standard streams as they load, which is slow, in parts that we do not use. */
const leaveStreamsAlone = {
  name: 'leave-streams-alone',
  setup(plugin) {
    plugin.onLoad({ filter: /clipanion.lib.advanced.index\.js$/ }, () => ({
      contents: "export { Command } from './Command.mjs'; export * as Option from './options/index.mjs';",
    }));
    plugin.onLoad({ filter: /picocolors\.js$/ }, ({ path }) => ({
      contents: `const process = {};${readFileSync(path, 'utf8')}`,
    }));
  },
};

/** The form that src/cli/code-cache.ts runs. esbuild escapes strings, but not regular expressions. */
function wrapAsFunction(path) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const code = readFileSync(path, 'utf8').replace(/[\u0080-\uffff]/g, escaped);
  writeFileSync(path, `(function (module, require, __dirname) {${code}})`);
}

/** What completion knows of the commands. */
async function writeCommandSpecs() {
  const { commands } = await loadInterface();
  const brief = (key, value) => (key === 'details' || key === 'examples' ? undefined : value);
  writeFileSync(join(root, 'dist/commands.json'), JSON.stringify([...commands], brief));
}

/** Returns the path of every file that went into dist/. */
export async function bundle() {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  const libraries = new Set();
  const splitLibraries = {
    name: 'split-libraries',
    setup: (plugin) =>
      plugin.onResolve({ filter: /^[^./]/ }, ({ path, importer }) => {
        if (isBuiltin(path) || INLINED.has(path) || importer.includes('node_modules')) return undefined;
        libraries.add(path);
        return { path: `./vendor/${vendorName(path)}.cjs`, external: true };
      }),
  };
  const main = await build({
    ...common,
    entryPoints: { launch: 'src/cli/code-cache.ts', main: 'src/cli/main.ts', complete: 'src/cli/completion/main.ts' },
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    define: commandModules(),
    supported: { 'dynamic-import': false },
    plugins: [splitLibraries, leaveStreamsAlone],
  });
  await writeCommandSpecs();
  wrapAsFunction(join(root, 'dist/main.cjs'));
  const vendored = [...libraries].map((library) =>
    build({
      ...common,
      stdin: { contents: `module.exports = require(${JSON.stringify(library)});`, resolveDir: root },
      outfile: `dist/vendor/${vendorName(library)}.cjs`,
    }),
  );
  // A *.entry.ts file is a program of its own, for a child process or a worker thread.
  const programs = sources('src')
    .filter((file) => file.endsWith('.entry.ts'))
    .map((file) =>
      build({
        ...common,
        format: 'esm',
        entryPoints: [`src/${file}`],
        outfile: `dist/${basename(file, '.entry.ts')}.mjs`,
      }),
    );
  const results = [main, ...(await Promise.all([...vendored, ...programs]))];
  if (libraries.has('minijinja-js')) {
    const engine = 'minijinja_js_bg.wasm';
    copyFileSync(join(root, 'node_modules/minijinja-js/dist/node', engine), join(root, 'dist/vendor', engine));
  }
  return results.flatMap((result) => Object.keys(result.metafile.inputs));
}
