import { defineConfig } from 'vitest/config';
import tests from '../../vitest.config.js';

// The pictures need the same servers and browser as the tests, so Vitest runs their script too.
export default defineConfig({
  test: { ...tests.test, include: ['test/web/screenshots.ts'], env: { REQUIRE_CHROMIUM: '1' }, testTimeout: 600_000 },
});
