import { expect, it } from '@jest/globals';
import { dispositionOf } from './disposition.js';

it.each([
  ['Für Elise.mid', ['S-1'], 'Fur Elise.mid'],
  ['Sakura 桜.mid', ['S-1'], 'Sakura _.mid'],
  ['ＡＢＣ.mid', [], 'ABC.mid'],
  ['さくら.mid', ['S-1', 'sakura'], 'S-1.mid'],
  ['着信音 2.mmf', ['着信', 'ring 2'], 'ring 2.mmf'],
  ['Калинка.mid', ['a/b?'], 'a_b_.mid'],
  ['♪.mid', [], 'tone-0123abcd.mid'],
])('gives %s a plain name that tells it apart', (name, otherNames, plain) => {
  const header = dispositionOf(name, '0123abcd'.repeat(8), otherNames);
  expect(/filename="?([^";]+)/.exec(header)![1]).toBe(plain);
  expect(header).toContain(`filename*=UTF-8''${encodeURIComponent(name)}`);
});
