import { existsSync } from 'node:fs';
import { defineConfig } from '@playwright/test';
import { LAUNCH } from './support/launch.ts';

// Debian's build of Chromium without its windows and menus opens a tab with less work.
const shell = `${LAUNCH.executablePath}-headless-shell`;
const launchOptions = existsSync(shell) ? { ...LAUNCH, executablePath: shell } : LAUNCH;

export default defineConfig({
  outputDir: '../test-results',
  workers: 1,
  retries: 0,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  // Guards against hangs on slow machines, not speed targets.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  use: { launchOptions, actionTimeout: 60_000 },
});
