// What npm runs before it packs or links this package: the bundle, and all that ships beside it.
import './ensure-dependencies.mjs';
import { lstatSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

// These need the dev dependencies, which may have been installed only just now.
const { bundle, root } = await import('./bundle.mjs');
const { apiDeclarations, loadInterface } = await import('./interface.mjs');
const { manPage } = await import('./man.mjs');
const { thirdPartyNotices } = await import('./notices.mjs');

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

function write(name, text) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), text);
}

/**
 * For `npm install -g <git URL>`, npm runs a second install in a temporary clone. That install inherits --global and
 * puts a link to the clone where the package belongs. Unless the link is removed, the package is unpacked into the
 * clone and deleted with it.
 */
function removeLinkToTemporaryClone({ _PACOTE_NO_PREPARE_, npm_config_global, npm_config_global_prefix }) {
  if (!_PACOTE_NO_PREPARE_ || npm_config_global !== 'true' || !npm_config_global_prefix) return;
  const installed = join(npm_config_global_prefix, 'lib', 'node_modules', manifest.name);
  if (!lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (realpathSync(installed) !== realpathSync(root)) return;
  rmSync(installed);
  mkdirSync(installed);
}

write('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(await bundle()));
write(manifest.types, [...apiDeclarations().values()].join('\n'));

const { commands, ...format } = await loadInterface();
rmSync(join(root, 'man'), { recursive: true, force: true });
for (const [executable, specs] of commands) write(`man/git-${executable}.1`, manPage(specs, manifest, format));

removeLinkToTemporaryClone(process.env);
