import { defineConfig } from 'vitest/config';
import { common } from '../../vitest.config.js';

// Whole sites under `serve`, with servers of their own. They take minutes, so `npm test` leaves them out.
export default defineConfig({
  test: { ...common, include: ['test/server/*.check.ts'], testTimeout: 600_000, maxWorkers: 2 },
});
