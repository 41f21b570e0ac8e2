import { InvalidArgumentError } from 'commander';
import { describeRange, isInRange, type Range } from '#media';

function parser(pattern: RegExp, expected: string, least: number = 0): (text: string) => number {
  return (text) => {
    if (pattern.test(text.trim()) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Expected ${expected}.`);
  };
}

export const count = parser(/^\d{1,15}$/, 'a whole number of 1 or more', 1);

export const seconds = parser(/^(\d{1,9}\.?\d*|\.\d+)$/, 'seconds, such as 12.5');

export function numberIn(range: Range): (text: string) => number {
  return (text) => {
    if (/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text.trim()) && isInRange(Number(text), range)) return Number(text);
    throw new InvalidArgumentError(`It must be ${describeRange(range)}.`);
  };
}

const partNumber = parser(/^\d{1,5}$/, 'part numbers as inspect shows them, such as 0,3');

export function parts(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...text.split(',').map(partNumber)];
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
