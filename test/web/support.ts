import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, describe, expect, onTestFinished } from 'vitest';

const onPath = (name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
const { CHROMIUM_PATH } = process.env;
// The headless shell takes much less CPU than the whole browser.
const candidates = CHROMIUM_PATH
  ? [CHROMIUM_PATH]
  : ['chromium-headless-shell', 'chromium', 'chromium-browser'].flatMap(onPath);
const executablePath = candidates.find((path) => existsSync(path));

export const PHONE = { width: 390, height: 844 };
const DESKTOP = { width: 1280, height: 800 };

let browser;

/** `describe`, for tests that need Chromium. Put their `beforeAll` inside it. */
export function describeInBrowser(name, tests) {
  if (!executablePath) {
    const reason = 'Chromium was not found. Install it, or set CHROMIUM_PATH.';
    if (process.env.REQUIRE_CHROMIUM) throw new Error(reason);
    process.stderr.write(`Skipped the browser tests of "${name}": ${reason}\n`);
  }

  // On a busy machine, a part that loads late can move a link between the press and the release of a click.
  describe.skipIf(!executablePath)(name, { retry: 1 }, () => {
    afterAll(async () => {
      await (await browser)?.close();
      browser = undefined;
    });
    tests();
  });
}

/**
 * A Playwright page in a browser profile of its own, with `site` as its base URL. It closes with the test, and fails
 * the test after a CSP violation, an uncaught error or a request to any origin but the site's and `otherOrigins`.
 * `page.problems` lists those so far.
 */
export async function openPage(site, { viewport = DESKTOP, locale = 'en-US', otherOrigins = [], ...options } = {}) {
  browser ??= chromium.launch({
    executablePath,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--no-proxy-server',
      // Whatever a page or the browser itself asks for, nothing leaves this machine.
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    ],
  });
  const context = await (await browser).newContext({
    baseURL: site.url,
    viewport,
    locale,
    reducedMotion: 'reduce',
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  context.setDefaultTimeout(45_000);

  const problems = [];
  const origins = [site.url, ...otherOrigins].map((url) => new URL(url).origin);
  context.on('weberror', (event) => problems.push(`Uncaught: ${event.error().stack}`));
  context.on('request', (request) => {
    const { origin, protocol } = new URL(request.url());
    if (protocol !== 'data:' && !origins.includes(origin)) problems.push(`Request to ${request.url()}`);
  });
  await context.exposeFunction('reportViolation', (what) => problems.push(`CSP violation: ${what}`));
  await context.addInitScript(`addEventListener('securitypolicyviolation', (event) =>
    reportViolation([event.violatedDirective, event.blockedURI, event.sourceFile].join(' ')))`);

  onTestFinished(async () => {
    await context.close();
    expect(problems).toEqual([]);
  });
  return Object.assign(await context.newPage(), { problems });
}

/** Waits until `text` can be seen in a page or a locator. */
export function see(place, text) {
  return place.getByText(text).filter({ visible: true }).first().waitFor();
}

export function press(place, name) {
  return place.getByRole('button', { name, exact: true }).click();
}

export const hasFocus = (locator) => locator.evaluate((element) => element.matches(':focus'));

/** Presses Tab until `target` has the focus, as someone with no mouse would. */
export async function tabTo(page, target) {
  await target.waitFor();
  for (let presses = 0; presses < 100; presses += 1) {
    if (await hasFocus(target)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab never reaches ${target}`);
}
