// Bundles src/ into dist/. The source becomes one main file, whose modules start on first use, and smaller files for
// completion and the commonest commands. A library that only some runs need gets a file of its own, so that the other
// runs never read it.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join, relative } from 'node:path';
import { build } from 'esbuild';
import { loadInterface } from './interface.mjs';
import { lazyImports } from './lazy-imports.mjs';
import { patchLibraries } from './patches.mjs';
import { commandModules, root, sources } from './sources.mjs';

export { root };

/** These libraries are bundled together with our own code, so that the cache of compiled code covers them too. */
const INLINED = ['clipanion', 'fastest-levenshtein', 'isomorphic-git', 'p-limit', 'picocolors'];

/**
 * Start-up time grows with the size of the bundle, so each of the commonest commands has its own. A run that may need a
 * `leftOut` module is sent to the main bundle by `bundleFor` in src/cli/code-cache.ts. `inlined` adds to INLINED. The
 * `workflow` module is loaded while the command waits for git's config.
 */
const OWN_FILES = {
  'commit-llm': { inlined: ['openai'], workflow: 'src/commit-llm/commit.ts' },
  'default-branch': {},
  'worktree-create': { workflow: 'src/worktree/create/create.ts' },
  'worktree-list': {},
  'worktree-merge': { workflow: 'src/worktree/merge/merge.ts' },
  'worktree-remove': { workflow: 'src/worktree/remove/remove.ts', leftOut: ['src/terminal/picker/picker.ts'] },
  'worktree-status': {},
  'status-line': {
    command: 'worktree-status',
    leftOut: [
      'src/overview/columns/fill-columns.ts',
      'src/terminal/views/list.ts',
      'src/terminal/views/status-page.ts',
    ],
  },
  'worktree-switch': { leftOut: ['src/terminal/picker/picker.ts'] },
};

/** Every run needs these. Any other library or module of Node's is loaded on first use. */
const LOADED_AT_START = ['node:fs', 'node:path', 'node:util', 'node:vm', ...INLINED];

/** Our own modules that are slow to start, together with what they import, and that most runs do without. */
const STARTED_ON_FIRST_USE = [
  'src/agents/known.ts',
  'src/agents/tmux/go-to-window.ts',
  'src/commit-llm/builtin/message.ts',
  'src/commit-llm/split.ts',
  'src/forge/ci-status.ts',
  'src/forge/fetch-pull-request.ts',
  'src/forge/supported-forges.ts',
  'src/git/refs/stores/isomorphic-git.ts',
  'src/overview/columns/model-summaries.ts',
  'src/overview/columns/fill-columns.ts',
  'src/project/config/parse.ts',
  'src/project/run/execute-option.ts',
  'src/project/run/pipeline.ts',
  'src/project/run/preview.ts',
  'src/purpose/write-files.ts',
  'src/template/engine.ts',
  'src/terminal/dashboard/dashboard.ts',
  'src/terminal/picker/picker.ts',
  'src/terminal/views/list.ts',
  'src/terminal/views/status-page.ts',
  'src/worktree/set-fields.ts',
  'src/worktree/create/create.ts',
  'src/worktree/create/start-point.ts',
];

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

/**
 * Marks isomorphic-git's dependencies as free of side effects, which they are but do not declare. esbuild can then drop
 * the many that reading refs does not use.
 */
const leaveOutUnused = {
  name: 'leave-out-unused',
  setup: (plugin) =>
    plugin.onResolve({ filter: /^[^./]/ }, async ({ path, importer, resolveDir, kind, pluginData }) => {
      if (pluginData?.isAskedAgain || !importer.endsWith('isomorphic-git/index.js')) return undefined;
      const found = await plugin.resolve(path, { importer, resolveDir, kind, pluginData: { isAskedAgain: true } });
      return { ...found, sideEffects: false };
    }),
};

const onlyCommand = (name, leftOut) => ({
  name: 'only-command',
  setup: (plugin) =>
    plugin.onLoad({ filter: /\/src\/.*\.ts$/ }, ({ path }) => {
      const file = relative(root, path);
      const isOtherCommand = file.startsWith('src/commands/') && file !== `src/commands/${name}.ts`;
      return isOtherCommand || leftOut.includes(file) ? { contents: '' } : undefined;
    }),
});

/**
 * Rewrites a bundle as one function in ASCII, which is the form that src/cli/code-cache.ts runs. esbuild escapes other
 * characters in strings, but not in regular expressions.
 */
function wrapAsFunction(path) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const code = readFileSync(path, 'utf8').replace(/[\u0080-\uffff]/g, escaped);
  writeFileSync(path, `(function (module, require, __dirname) {${code}})`);
}

/**
 * Fails the build if a list above names a file that is not bundled. A rename would otherwise slow start-up unnoticed.
 */
function requireInputs({ metafile }, files) {
  const missing = files.filter((file) => !(file in metafile.inputs));
  if (missing.length > 0) throw new Error(`scripts/bundle.mjs names files that are not bundled: ${missing.join(', ')}`);
}

/** What completion and git worktree-help know of the commands. */
async function writeCommandSpecs() {
  const { commands } = await loadInterface();
  writeFileSync(join(root, 'dist/commands.json'), JSON.stringify([...commands]));
}

/** Returns the path of every file that went into dist/. */
export async function bundle() {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  const libraries = new Set();
  const splitLibraries = (inlined) => ({
    name: 'split-libraries',
    setup: (plugin) =>
      plugin.onResolve({ filter: /^[^./]/ }, ({ path, importer }) => {
        if (isBuiltin(path) || inlined.includes(path) || importer.includes('node_modules')) return undefined;
        libraries.add(path);
        return { path: `./vendor/${vendorName(path)}.cjs`, external: true };
      }),
  });
  const buildSource = (entryPoints, { inlined = [], workflow, plugins = [] } = {}) =>
    build({
      ...common,
      entryPoints,
      outdir: 'dist',
      outExtension: { '.js': '.cjs' },
      define: commandModules(),
      // These are the libraries' ES module builds, from which esbuild can drop unused code.
      alias: {
        clipanion: 'clipanion/lib/advanced/index.mjs',
        'isomorphic-git': './node_modules/isomorphic-git/index.js',
      },
      supported: { 'dynamic-import': false },
      plugins: [
        lazyImports({ root, eager: LOADED_AT_START, lazy: STARTED_ON_FIRST_USE, whenIdle: workflow }),
        splitLibraries([...INLINED, ...inlined]),
        patchLibraries(),
        leaveOutUnused,
        ...plugins,
      ],
    });
  const [main] = await Promise.all([
    buildSource({ launch: 'src/cli/code-cache.ts', main: 'src/cli/main.ts', complete: 'src/cli/completion/main.ts' }),
    ...Object.entries(OWN_FILES).map(([name, { command = name, leftOut = [], ...options }]) =>
      buildSource({ [name]: 'src/cli/main.ts' }, { ...options, plugins: [onlyCommand(command, leftOut)] }),
    ),
  ]);
  await writeCommandSpecs();
  for (const file of ['main', 'complete', ...Object.keys(OWN_FILES)]) wrapAsFunction(join(root, `dist/${file}.cjs`));
  requireInputs(main, [
    ...STARTED_ON_FIRST_USE,
    ...Object.values(OWN_FILES).flatMap(({ leftOut = [], workflow = [] }) => leftOut.concat(workflow)),
  ]);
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
