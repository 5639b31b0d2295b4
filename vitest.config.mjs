import { defineConfig } from 'vitest/config';

const limits = { testTimeout: 120_000, hookTimeout: 120_000, expect: { poll: { timeout: 60_000, interval: 50 } } };

export default defineConfig({
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    maxWorkers: '100%',
    projects: [
      {
        test: {
          ...limits,
          name: 'core',
          include: ['test/**/*.test.ts'],
          exclude: ['**/*.system.test.ts', 'test/real-agents/**', 'test/real-model/**'],
        },
      },
      { test: { ...limits, name: 'system', include: ['test/**/*.system.test.ts'] } },
      {
        test: {
          ...limits,
          testTimeout: 600_000,
          expect: { poll: { timeout: 90_000, interval: 100 } },
          // The agents' own screens now and then drop a key.
          retry: 1,
          name: 'agents',
          include: ['test/real-agents/**/*.test.ts'],
        },
      },
      {
        test: {
          ...limits,
          testTimeout: 600_000,
          name: 'model',
          include: ['test/real-model/**/*.test.ts'],
          globalSetup: ['test/real-model/servers.ts'],
        },
      },
    ],
  },
});
