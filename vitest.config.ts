import { defineConfig } from 'vitest/config';
import { WaitingFirst } from './test/support/order.js';

/** These replace a module, which only a process of their own allows. */
const ISOLATED = ['test/fuzz/apis.test.ts'];

export const common = {
  setupFiles: 'test/support/setup.ts',
  // Tests wait for conditions on real servers, so these limits matter only when something is wrong.
  testTimeout: 120_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 60_000, interval: 150 } },
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    // More than a small machine's cores, so that a test that waits out a real time-out leaves none idle.
    maxWorkers: 4,
    sequence: { sequencer: WaitingFirst },
    teardownTimeout: 60_000,
    projects: [
      // Loading the product takes seconds, so each process does it once and runs many files.
      { test: { ...common, name: 'shared', include: ['test/**/*.test.ts'], exclude: ISOLATED, isolate: false } },
      { test: { ...common, name: 'isolated', include: ISOLATED } },
    ],
  },
});
