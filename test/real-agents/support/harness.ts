// The `test` of the real agents: a sandbox whose PATH has all four, and whose HOME points them at a scripted model.
import { appendFileSync, symlinkSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import type { Directory, Sandbox } from '../../support/sandbox.ts';
import { test as base, expect } from '../../support/terminal.ts';
import { ScriptedModel } from './scripted-model.ts';
import { environmentFor, filesFor } from './settings.ts';

export { expect };

export const AGENTS = ['claude', 'codex', 'gemini', 'opencode'] as const;

function installAgents(sandbox: Sandbox, url: string) {
  const installed = process.env.REAL_AGENTS_DIR;
  if (!installed || Object.keys(networkInterfaces()).some((name) => name !== 'lo'))
    throw new Error('Real agents run only in a network namespace with nothing but loopback: use npm run test:agents');
  for (const name of AGENTS) symlinkSync(join(installed, 'node_modules/.bin', name), sandbox.bin.at(name).path);
  Object.assign(sandbox.env, environmentFor(url), { SHELL: sandbox.root.at('tools/bash').path });
  sandbox.home.write(filesFor(url));
  // Otherwise a key or an agent of this sandbox would be chosen to write the commit messages.
  appendFileSync(sandbox.home.at('.gitconfig').path, '[worktree-llm]\nmodel = builtin\n');
}

/** Leaves what each agent saves when its user answers yes to the trust dialog in this repository. */
export function trustRepository({ path, sandbox: { home } }: Directory) {
  const projects = { [path]: { hasTrustDialogAccepted: true } };
  home.write({
    '.claude.json': JSON.stringify({ ...JSON.parse(home.read('.claude.json')), projects }),
    '.codex/config.toml': `${home.read('.codex/config.toml')}\n[projects."${path}"]\ntrust_level = "trusted"\n`,
    '.gemini/trustedFolders.json': JSON.stringify({ [path]: 'TRUST_FOLDER' }),
  });
}

export const test = base.extend<{ model: ScriptedModel }>({
  model: [
    async ({ sandbox }, use) => {
      const model = new ScriptedModel();
      installAgents(sandbox, await model.start());
      await use(model);
      model.stop();
    },
    { auto: true },
  ],
});
