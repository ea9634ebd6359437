import { defineConfig } from 'vitest/config';
import { common } from '../../vitest.config.js';

// The pictures need the same servers and browser as the tests, so Vitest runs their script too.
export default defineConfig({
  test: {
    ...common,
    globalSetup: 'test/support/global-setup.ts',
    include: ['test/web/screenshots.ts'],
    env: { REQUIRE_CHROMIUM: '1' },
    testTimeout: 600_000,
  },
});
