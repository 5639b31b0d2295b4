// Google's Gemini CLI.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Host, homeDirectory } from '../../core/host.ts';
import { type AgentProgram, modelFlag, subscribe } from './program.ts';

const directory = (host: Host): string => join(host.env.GEMINI_CLI_HOME || homeDirectory(host), '.gemini');

export const gemini: AgentProgram = {
  directory,
  skillsDirectory: (host) => join(directory(host), 'skills'),
  coauthor: 'gemini-cli <218195315+gemini-cli@users.noreply.github.com>',

  promptFlags: ['-i', '--prompt-interactive'],
  choosesConversation: /^(-[rhv]|--(resume|session-id|help|version))(=|$)/,
  resume: async () => ['--resume', 'latest'],
  cannotResume: [1, 42],

  hooks: {
    kind: 'settings',
    file: 'settings.json',
    subscriptions: subscribe(['SessionStart', 'BeforeAgent', 'AfterTool', 'Notification', 'AfterAgent', 'SessionEnd'], {
      timeout: 5000,
    }),
    activation: 'Restart gemini to use them',
  },

  textCall(model = 'flash-lite', scratch) {
    const policy = join(scratch, 'deny.toml');
    writeFileSync(policy, '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n');
    return {
      args: [...modelFlag(model), '-o', 'text', '--policy', policy, '-p', 'Follow the instructions above.'],
      // Gemini reads the file that an @name in its prompt points to, with or without tools.
      escapePrompt: (prompt) => prompt.replaceAll('@', '\\@'),
    };
  },
};
