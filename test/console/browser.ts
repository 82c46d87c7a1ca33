import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
/** Left to itself, the browser calls its maker's servers. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const directories = (process.env.PATH ?? '').split(delimiter);

/** What TEST_CHROMIUM names, or else a browser on PATH. */
export const browserPath =
  process.env.TEST_CHROMIUM ??
  NAMES.flatMap((name) => directories.map((directory) => join(directory, name))).find(existsSync);

export async function startBrowser(): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: browserPath, args: QUIET });
}
