// The public interface as the source declares it, for the man pages, the published types and the reference.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';
import { commandModules, root } from './sources.mjs';

const ENTRY = `
  export * from './cli/arguments/command-spec.ts';
  export * from './cli/registry.ts';
  export { SECTION, SETTINGS } from './context/settings.ts';`;

/** `commands` maps each executable to its specs: one, or one for each subcommand. */
export async function loadInterface() {
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: join(root, 'src') },
    bundle: true,
    platform: 'node',
    packages: 'external',
    define: commandModules(),
    write: false,
  });
  const module = {};
  compileFunction(outputFiles[0].text, ['module', 'require'])(module, createRequire(import.meta.url));
  const { executables, loadCommands, describe, synopsis, optionLabel, SECTION, SETTINGS } = module.exports;

  const commands = new Map();
  for (const executable of executables().sort()) {
    const specs = (await loadCommands(executable)).map((Class) => describe(executable, Class));
    commands.set(executable, specs);
  }
  return { commands, synopsis, optionLabel, section: SECTION, settings: SETTINGS };
}

/** The text of each file in src/api, by topic. They hold only types, so without their imports they join into one. */
export function apiDeclarations() {
  const directory = join(root, 'src/api');
  const files = readdirSync(directory).filter((file) => file !== 'index.ts');
  const declarations = (file) => readFileSync(join(directory, file), 'utf8').replace(/^import [^;]+;\n+/gm, '');
  return new Map(files.sort().map((file) => [file.replace(/\.ts$/, ''), declarations(file)]));
}

export const EXIT_STATUSES = [
  [0, 'Done, or nothing to do'],
  [1, 'Refused or failed'],
  [2, 'Wrong usage'],
  [3, 'Stopped at a conflict'],
  [130, 'Interrupted'],
];
