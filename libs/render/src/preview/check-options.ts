import { artworkOf, type Song } from '#formats';
import { AUDIO_FORMAT_INFO, AUDIO_FORMATS, describeRange, isInRange, type Range, RANGES } from '#media';
import { TAG_FIELDS } from '../encoders/tags.js';
import { RenderError } from './codes.js';
import type { EditOptions } from './edit-options.js';
import type { RenderOptions } from './options.js';

export const DEFAULT_RATE = 44100;

interface Rule {
  allows(value: unknown): boolean;
  /** Completes "It must be". */
  wanted: string;
}

function within(range: Range): Rule {
  return { allows: (value) => isInRange(value, range), wanted: describeRange(range) };
}

function oneOf(values: readonly unknown[], where: string = ''): Rule {
  return { allows: (value) => values.includes(value), wanted: `one of ${values.join(', ')}${where}` };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** FLAC counts a block's bytes in 24 bits. */
function isArtwork(bytes: Uint8Array): boolean {
  return bytes.length <= 15 * 2 ** 20 && artworkOf(bytes) !== undefined;
}

const SWITCH: Rule = { allows: (value) => typeof value === 'boolean', wanted: 'true or false' };
const PARTS: Rule = {
  allows: (value) => Array.isArray(value) && value.every((part) => isInRange(part, RANGES.part)),
  wanted: 'a list of part numbers, counted from 0',
};

const EDIT_RULES: Record<keyof EditOptions, Rule> = {
  start: within(RANGES.time),
  duration: within(RANGES.length),
  excerpt: SWITCH,
  findChorus: SWITCH,
  snap: SWITCH,
  transpose: within(RANGES.transpose),
  speed: within(RANGES.speed),
  mute: PARTS,
  solo: PARTS,
  vibrate: PARTS,
  loops: within(RANGES.loops),
  loopStart: within(RANGES.time),
  loopEnd: within(RANGES.length),
  loopMarks: SWITCH,
  fadeIn: within(RANGES.time),
  fadeOut: within(RANGES.time),
};

const RULES: Record<keyof RenderOptions, Rule> = {
  format: oneOf(AUDIO_FORMATS),
  rate: within(RANGES.rate),
  channels: oneOf([1, 2]),
  bitrate: within(RANGES.bitrate),
  ...EDIT_RULES,
  effects: SWITCH,
  normalize: SWITCH,
  trim: SWITCH,
  speaker: SWITCH,
  ffmpeg: SWITCH,
  polyphony: within(RANGES.voices),
  maxDuration: within(RANGES.length),
  waveformPoints: within(RANGES.waveformPoints),
  maxBytes: within(RANGES.maxBytes),
  artwork: {
    allows: (value) => value === null || (ArrayBuffer.isView(value) && isArtwork(value as Uint8Array)),
    wanted: 'the bytes of a JPEG or PNG of at most 15 MiB',
  },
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
  if (options.loopStart !== undefined)
    enforce(options, 'loopEnd', within({ ...RANGES.length, min: options.loopStart }));
  const { format = 'wav', rate = DEFAULT_RATE, channels = 2 } = options;
  const { title, rates, raisesRate, bitrates } = AUDIO_FORMAT_INFO[format];
  if (rates && !raisesRate) enforce(options, 'rate', oneOf(rates, ` for ${title}`));
  if (bitrates) enforce(options, 'bitrate', oneOf(bitrates(rate, channels), ` for ${title} at ${rate} Hz`));
}

/** Throws `invalid-option` for a part that the song does not have. */
export function checkParts({ parts }: Song, options: RenderOptions): void {
  const rule: Rule = {
    allows: (value) => (value as number[]).every((part) => part < parts.length),
    wanted: `among this song's parts, 0 to ${parts.length - 1}`,
  };
  for (const option of ['mute', 'solo', 'vibrate'] as const) enforce(options, option, rule);
}

/** The edits that are set among some options, and nothing else. */
export function editsAmong(options: EditOptions): EditOptions {
  const isEdit = ([name, value]: [string, unknown]): boolean => Object.hasOwn(EDIT_RULES, name) && value !== undefined;
  return Object.fromEntries(Object.entries(options).filter(isEdit));
}
