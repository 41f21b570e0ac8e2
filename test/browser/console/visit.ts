import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@jest/globals';
import { newTenant } from '../../support/imports.js';
import { waitFor } from '../../support/stack.js';
import { dropFiles, openPage, seriousFindings } from '../browser.js';

export const MARKUP = '<img src=x onerror=alert(1)>';
export const LONG_NAME = `Donaudampfschifffahrtsgesellschaftskapitaensklingelton_${'0123456789'.repeat(4)}`;
export const shared = { stack: undefined, browser: undefined };

/** The page of the running test, and what has gone wrong in it. */
export let page;
let faults;

export const sample = (name) => readFileSync(new URL(`../../../samples/${name}`, import.meta.url));
export const button = (name, within = page) => within.getByRole('button', { name, exact: true });
export const link = (name) => page.getByRole('link', { name, exact: true });
export const field = (name, within = page) => within.getByLabel(name, { exact: true });
export const region = (name) => page.getByRole('region', { name, exact: true });
export const see = (text, within = page) => within.getByText(text).first().waitFor();
export const gone = (locator) => locator.waitFor({ state: 'detached' });
export const drop = (files) => dropFiles(page, files);
export const until = (probe, what) => waitFor(probe, what, 40_000);

export function tenant(settings = {}) {
  return newTenant(shared.stack, { targets: ['smf'], ...settings });
}

/** Notes what the page hands to the loudspeaker. */
function eavesdrop() {
  const tap = (owner, method, listener) => {
    const original = owner.prototype[method];
    owner.prototype[method] = function (...args) {
      listener(this, ...args);
      return original.apply(this, args);
    };
  };
  const heard = (globalThis.heard = { gain: 1, elements: [] });
  tap(globalThis.AudioParam, 'setTargetAtTime', (_, gain) => gain > 0 && (heard.gain = gain));
  tap(globalThis.HTMLMediaElement, 'play', (element) => heard.elements.push(element));
  tap(globalThis.AudioBufferSourceNode, 'start', (source, when, offset) => {
    Object.assign(heard, { source, offset: offset - Math.max(0, when - source.context.currentTime) });
  });
}

export async function visit(client = shared.stack, path = '/workbench', options = {}) {
  ({ page, faults } = await openPage(shared.browser, `${client.url}/#key=${client.key}`, options));
  page.setDefaultTimeout(30_000);
  await link('Catalog').waitFor();
  await page.evaluate(eavesdrop);
  await page.evaluate(`location.hash = ${JSON.stringify(path)}`);
}

export async function endVisit(check) {
  const ended = page;
  page = undefined;
  try {
    if (ended) await check(ended, faults);
  } finally {
    await ended?.context().close();
  }
}

/** The browser logs every request that fails. This takes those that a test has brought about. */
export function expectRefusals(pattern) {
  const others = faults.filter((fault) => !pattern.test(fault));
  expect(others.length).toBeLessThan(faults.length);
  faults.splice(0, faults.length, ...others);
}

export async function downloadBy(control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export async function confirm(label, within = page) {
  await button(label, within).click();
  await button(`Yes, ${label.toLowerCase()}`).click();
}

/** The boxes that scroll sideways. Bytes and the chunk tree have columns to keep. */
function sidewaysScrollers() {
  const { document, getComputedStyle } = globalThis;
  return [...document.querySelectorAll('html, body *')]
    .filter((box) => box.scrollWidth > box.clientWidth + 1 && !box.matches('input, select, :has(> .bytes, > .tree)'))
    .filter((box) => box === document.documentElement || getComputedStyle(box).overflowX === 'auto')
    .map((box) => box.outerHTML.slice(0, 80));
}

async function photograph(name) {
  const isAsking = (await page.locator('.question').count()) > 0;
  for (const width of [1280, 390, 320]) {
    await page.setViewportSize({ width, height: 800 });
    const height = !isAsking && (await page.evaluate(`document.querySelector('.drawer')?.scrollHeight`));
    if (height) await page.setViewportSize({ width, height });
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      const path = join(process.env.SCREENSHOTS, `${name}-${width}-${colorScheme}.png`);
      await page.screenshot({ path, fullPage: !height && !isAsking });
    }
  }
}

/** Holds the screen to axe and to its width, on the narrowest phone in the dark. A test ends with axe in the light. */
export async function checkScreen(name) {
  const size = page.viewportSize();
  if (process.env.SCREENSHOTS) await photograph(name);
  await page.setViewportSize({ width: 320, height: 568 });
  await page.emulateMedia({ colorScheme: 'dark' });
  expect([await page.evaluate(sidewaysScrollers), await seriousFindings(page)]).toEqual([[], []]);
  await page.emulateMedia({ colorScheme: 'light' });
  await page.setViewportSize(size);
}
