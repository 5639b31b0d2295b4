// The source imports everything at the top of its files. This plugin makes chosen imports load on the first use of a name,
// so that a short run pays only for what it touches.

import { join, relative } from 'node:path';

const NAMESPACE = 'lazy';

/**
 * The source of a CommonJS module that stands in for a lazy module. esbuild looks up an imported name at each use, on
 * an object that shares the module's prototype. That prototype is a proxy, which loads the real module on first use.
 */
const standIn = (specifier, loadsWhenIdle) => `
  let real;
  const load = () => (real ??= require(${JSON.stringify(specifier)}));
  const read = (_, name) => name === '__esModule' || (name === 'default' && !load().__esModule ? real : load()[name]);
  ${loadsWhenIdle ? 'setImmediate(load);' : ''}
  module.exports = Object.create(new Proxy({}, { get: read }));`;

/**
 * An esbuild plugin. Libraries and Node's modules are lazy unless they are `eager`, and our own files only if they are
 * `lazy`. The file `whenIdle` is lazy too, but is loaded as soon as the program first waits.
 */
export const lazyImports = ({ root, eager, lazy, whenIdle }) => ({
  name: 'lazy-imports',
  setup(plugin) {
    plugin.onResolve({ filter: /./, namespace: 'file' }, ({ path, kind, importer, resolveDir }) => {
      if (kind !== 'import-statement' || importer.includes('node_modules')) return undefined;
      const file = path.startsWith('.') ? relative(root, join(resolveDir, path)) : undefined;
      const isLazy = file ? lazy.includes(file) || file === whenIdle : !eager.includes(path);
      return isLazy ? { path: file ? `./${file}` : path, namespace: NAMESPACE, sideEffects: false } : undefined;
    });
    plugin.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => ({
      contents: standIn(path, path === `./${whenIdle}`),
      resolveDir: root,
    }));
  },
});
