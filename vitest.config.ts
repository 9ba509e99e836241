import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{shared,signaling-server,client,cli,bench,scripts}/**/*.test.ts'],
    maxWorkers: '100%',
    // A guard against hangs on slow machines, not a speed target.
    testTimeout: 120_000,
    hookTimeout: 60_000,
  },
});
