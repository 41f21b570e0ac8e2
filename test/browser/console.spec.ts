import { afterAll, afterEach, beforeAll, describe, expect } from '@jest/globals';
import { startStack } from '../support/stack.js';
import { launchBrowser, seriousFindings } from './browser.js';
import { adminTests } from './console/admin.js';
import { catalogTests } from './console/catalog.js';
import { firefoxTests } from './console/firefox.js';
import { importTests } from './console/imports.js';
import { toneTests } from './console/tone.js';
import { endVisit, shared } from './console/visit.js';
import { workbenchTests } from './console/workbench.js';

// The suites are functions, so that they can share one service and one browser.

beforeAll(async () => {
  [shared.stack, shared.browser] = await Promise.all([startStack(), launchBrowser()]);
});

afterEach(() =>
  endVisit(async (page, faults) => {
    expect(await seriousFindings(page)).toEqual([]);
    expect(faults).toEqual([]);
  }),
);

afterAll(() => Promise.all([shared.browser?.close(), shared.stack?.stop()]));

describe('the workbench', workbenchTests);
describe('the catalog', catalogTests);
describe('a tone', toneTests);
describe('imports', importTests);
describe('admin', adminTests);
describe('in Firefox', firefoxTests);
