// The source imports everything at the top of its files. This plugin makes chosen imports load on the first use of a name,
// so that a short run pays only for what it touches.

const NAMESPACE = 'lazy';

/**
 * esbuild reads an import of a CommonJS module as a property, at each use, of an object with that module's prototype.
 * The prototype is a proxy here, so the first such read loads the real module.
 */
const standIn = (specifier) => `
  let real;
  const read = (_, name) => {
    if (name === '__esModule') return true;
    real ??= require(${JSON.stringify(specifier)});
    return name === 'default' && !real.__esModule ? real : real[name];
  };
  module.exports = Object.create(new Proxy({}, { get: read }));`;

/** An esbuild plugin. `lazySpecifier` gives, for an import that is to be lazy, what to require in its place. */
export const lazyImports = (resolveDir, lazySpecifier) => ({
  name: 'lazy-imports',
  setup(plugin) {
    plugin.onResolve({ filter: /./, namespace: 'file' }, (request) => {
      const path = request.kind === 'import-statement' ? lazySpecifier(request) : undefined;
      return path && { path, namespace: NAMESPACE, sideEffects: false };
    });
    plugin.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => ({ contents: standIn(path), resolveDir }));
  },
});
