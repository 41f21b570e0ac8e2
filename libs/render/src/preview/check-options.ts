import type { Song } from '#formats';
import { MP3_RATES, mp3BitratesAt } from '../encoders/mpeg.js';
import { TAG_FIELDS } from '../encoders/tags.js';
import { RenderError } from './codes.js';
import { AUDIO_FORMATS, type RenderOptions } from './options.js';

export const DEFAULT_RATE = 44100;

interface Rule {
  allows(value: unknown): boolean;
  /** Completes "It must be". */
  wanted: string;
}

function whole(least: number, most: number): Rule {
  return {
    allows: (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
    wanted: `a whole number from ${least} to ${most}`,
  };
}

function oneOf(values: readonly unknown[], where: string = ''): Rule {
  return { allows: (value) => values.includes(value), wanted: `one of ${values.join(', ')}${where}` };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

const SWITCH: Rule = { allows: (value) => typeof value === 'boolean', wanted: 'true or false' };
const TIME: Rule = { allows: (value) => Number.isFinite(value) && (value as number) >= 0, wanted: '0 or more seconds' };
const LENGTH: Rule = { allows: (value) => typeof value === 'number' && value > 0, wanted: 'more than 0 seconds' };
const PARTS: Rule = {
  allows: (value) => Array.isArray(value) && value.every((part) => Number.isInteger(part) && part >= 0),
  wanted: 'a list of part numbers, counted from 0',
};

const RULES: Record<keyof RenderOptions, Rule> = {
  format: oneOf(AUDIO_FORMATS),
  rate: whole(4000, 192_000),
  channels: oneOf([1, 2]),
  bitrate: whole(6, 510),
  start: TIME,
  duration: LENGTH,
  excerpt: SWITCH,
  fadeIn: TIME,
  fadeOut: TIME,
  loops: whole(1, 10_000),
  effects: SWITCH,
  normalize: SWITCH,
  trim: SWITCH,
  speaker: SWITCH,
  polyphony: whole(1, 256),
  mute: PARTS,
  solo: PARTS,
  maxDuration: LENGTH,
  waveformPoints: whole(1, 100_000),
  bank: {
    allows: (value) => value === 'fm' || (isObject(value) && Array.isArray(value.presets)),
    wanted: 'a loaded sound bank, or fm',
  },
  tags: {
    allows: (value) => isObject(value) && TAG_FIELDS.every((field) => typeof (value[field] ?? '') === 'string'),
    wanted: `an object with text for any of ${TAG_FIELDS.join(', ')}`,
  },
};

function enforce(options: RenderOptions, option: keyof RenderOptions, rule: Rule): void {
  const value: unknown = options[option];
  if (value === undefined || rule.allows(value)) return;
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- the first branch takes the objects
  const shown = isObject(value) && !Array.isArray(value) ? 'this object' : String(value).slice(0, 40);
  throw new RenderError('invalid-option', `The option ${option} must be ${rule.wanted}, not ${shown}`, option);
}

/** Throws `invalid-option` for the first value that is wrong whatever the song. */
export function checkRenderOptions(options: RenderOptions): void {
  for (const option of Object.keys(RULES) as (keyof RenderOptions)[]) enforce(options, option, RULES[option]);
  if (options.format !== 'mp3') return;
  const { rate = DEFAULT_RATE } = options;
  enforce(options, 'rate', oneOf(MP3_RATES, ' for MP3'));
  enforce(options, 'bitrate', oneOf(mp3BitratesAt(rate), ` for MP3 at ${rate} Hz`));
}

/** Throws `invalid-option` for a part that the song does not have. */
export function checkParts({ parts }: Song, options: RenderOptions): void {
  const rule: Rule = {
    allows: (value) => (value as number[]).every((part) => part < parts.length),
    wanted: `among this song's parts, 0 to ${parts.length - 1}`,
  };
  enforce(options, 'mute', rule);
  enforce(options, 'solo', rule);
}
