import { describe, expect, it } from '@jest/globals';
import { parseNumber, parsePrice } from './format.js';
import { plainWords } from './wording.js';

describe('plainWords', () => {
  it.each([
    [
      'In the JSON body, targets.0: Invalid option: expected one of "smf"|"xmf"',
      'Targets, no. 1: that is not one of the choices',
    ],
    [
      'set decimal=point for 1.25 or decimal=comma for 1250',
      'set Decimal mark to “Point” for 1.25 or Decimal mark to “Comma” for 1250',
    ],
    [
      'set columns=Hold back=custom if it is no right',
      'set the column “Hold back” to “A custom field” if it is no right',
    ],
    ['a draft unless unlisted=publish is set', 'a draft unless you set Files without a row to “Publish”'],
    ['availableUntil is before availableFrom', '“Available until” is before “Available from”'],
    [
      'It cannot fit in 1024 bytes: the smallest possible is 1500',
      'It cannot fit in 1 KiB: the smallest possible is 1.47 KiB',
    ],
    ['The file ends 361 bytes short: constructor=x', 'The file ends 361 bytes short: constructor=x'],
  ])('rewords %s', (message, plain) => expect(plainWords(message)).toBe(plain));
});

describe('typed numbers', () => {
  it.each([
    ['2,50', 2.5],
    [' 2.5 ', 2.5],
    ['２００', 200],
    ['0,125', 0.125],
    ['1.2500', 1.25],
    ['', null],
  ])('reads the price %j', (text, price) => expect(parsePrice(text)).toBe(price));

  it.each(['1,250', '12.000', '1.250,00', '1e3', '-1', '2 50', '€2'])('refuses the price %j', (text) => {
    expect(() => parsePrice(text)).toThrow(/^Price: /);
  });

  it('takes three decimals where they cannot be thousands', () => expect(parseNumber('1,125', 'Speed')).toBe(1.125));
});
