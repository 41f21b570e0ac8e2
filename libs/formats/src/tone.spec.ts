import { expect, it } from '@jest/globals';
import { isTone, parseFile } from './index.js';

const GM_ON = [0xf0, 0x7e, 0x7f, 0x09, 0x01, 0xf7];

it('takes a dump for a tone only if it has notes', () => {
  expect(isTone(parseFile(Uint8Array.from(GM_ON)))).toBe(false);
  expect(isTone(parseFile(Uint8Array.from([...GM_ON, 0x90, 60, 100, 0x80, 60, 0])))).toBe(true);
});
