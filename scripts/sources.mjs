import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const sources = (directory) =>
  readdirSync(join(root, directory), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .sort();

/** The constant that src/cli/registry.ts leaves for the build to fill in. */
export const commandModules = () => ({
  COMMAND_MODULES: JSON.stringify(sources('src/commands').map((file) => file.slice(0, -'.ts'.length))),
});
