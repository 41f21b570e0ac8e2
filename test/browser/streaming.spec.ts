import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { drone } from '../support/floods.js';
import { whileHeld } from '../support/held-results.js';
import { startStack } from '../support/stack.js';
import { addTone } from '../support/tones.js';
import { launchBrowser, openPage } from './browser.js';

let stack, browser;

beforeAll(async () => {
  [stack, browser] = await Promise.all([startStack(), launchBrowser()]);
});
afterAll(() => Promise.all([browser?.close(), stack?.stop()]));

it.each(['mp3', 'opus'])('plays an unfinished %s preview in an <audio> element, and on to its end', async (format) => {
  const { id } = await addTone(stack, drone(40));
  const { page } = await openPage(browser, stack.url);
  const audio = await whileHeld(stack, async () => {
    const link = { target: `preview.${format}`, options: { start: 1 } };
    const { url } = await stack.json(`/v1/tones/${id}/links`, { json: link });
    const asked = page.waitForRequest(url);
    const audio = await page.evaluateHandle(async (url) => {
      const audio = Object.assign(new Audio(url), { muted: true });
      await audio.play();
      return audio;
    }, url);
    expect((await (await asked).allHeaders()).range).toBe('bytes=0-');
    await page.waitForFunction((audio) => audio.currentTime > 0.3, audio);
    return audio;
  });
  const endedAt = await audio.evaluate(
    (audio) =>
      new Promise((resolve, reject) =>
        Object.assign(audio, { playbackRate: 16, onended: () => resolve(audio.currentTime), onerror: reject }),
      ),
  );
  expect(endedAt).toBeCloseTo(30, 0);
});
