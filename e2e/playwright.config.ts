import { defineConfig } from '@playwright/test';
import { LAUNCH } from './support/launch.ts';

export default defineConfig({
  outputDir: '../test-results',
  workers: 1,
  retries: 0,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  // Guards against hangs on slow machines, not speed targets.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  use: { launchOptions: LAUNCH, actionTimeout: 60_000 },
});
