import { z } from 'zod';
import { type AudioOptions, type RecipeOptions, targetSchema } from '#catalog';
import { type Range, RANGES } from '#media';

function numberIn({ min, max, whole, above }: Range): z.ZodNumber {
  const number = whole ? z.number().int() : z.number();
  const bounded = above ? number.gt(min) : number.min(min);
  return max === undefined ? bounded : bounded.max(max);
}

function within(range: Range): z.ZodOptional<z.ZodNumber> {
  return numberIn(range).optional();
}

const seconds = within(RANGES.time);
const parts = z.array(numberIn(RANGES.part)).optional();

function flag(description: string): z.ZodOptional<z.ZodBoolean> {
  return z.boolean().optional().describe(description);
}

export const inspectQuery = z.object({
  tree: flag("Add the file's structures, with offsets and decoded fields."),
  events: flag('Add every stored event, decoded.'),
  notes: flag('Add every note, and polyphony over time.'),
});

export const validateQuery = z.object({
  profile: targetSchema.optional(),
});

export const fittingQuery = z.object({
  maxBytes: within(RANGES.maxBytes).describe(
    'The largest result to accept; reached by the least audible means, or refused.',
  ),
  polyphony: within(RANGES.polyphony).describe('The most notes at once.'),
  fidelity: flag('Also measure how much the result sounds like the source.'),
});

/** A mapped type, so that an option added to the renderer cannot be forgotten here. */
const audioShape = {
  start: seconds.describe("Seconds from the song's start point."),
  duration: within(RANGES.length).describe('The most seconds to play.'),
  excerpt: flag('Play `duration`, or 30 s, from the chorus or the first sound. On by default for a preview.'),
  fadeIn: seconds,
  fadeOut: seconds,
  loops: within(RANGES.loops).describe('How many times it is played.'),
  rate: within(RANGES.rate).describe('Samples a second; 44,100 by default.'),
  channels: z.literal([1, 2]).optional(),
  bitrate: within(RANGES.bitrate).describe('In kbit/s, for a lossy format.'),
  bank: z.literal('fm').optional().describe('Play General MIDI on the built-in FM set, in place of the sound bank.'),
  effects: flag('Reverb and chorus; on by default.'),
  normalize: flag('Bring the loudness to -16 LUFS; on by default.'),
  trim: flag('Drop the silence before the first sound.'),
  speaker: flag("Filter the sound as a handset's loudspeaker does."),
  polyphony: within(RANGES.voices).describe('Play as a phone with this many voices would.'),
  mute: parts.describe('Indexes of parts that stay silent.'),
  solo: parts.describe('Indexes of the only parts that sound.'),
  waveformPoints: within(RANGES.waveformPoints).describe('The most points in the waveform; 800 by default.'),
} satisfies { [Name in keyof AudioOptions]-?: z.ZodType<AudioOptions[Name]> };

export const audioQuery = z.object(audioShape);

export const peaksQuery = audioQuery.extend({ bitrate: z.number().optional().describe('Has no effect on peaks.') });

export const frameQuery = z.object({
  at: seconds.describe("Seconds from the song's start point."),
  scale: within(RANGES.pictureScale).describe("Pixels for each dot of the handset's screen."),
}) satisfies z.ZodType<RecipeOptions['frame']>;

export const thumbnailQuery = z.object({ width: within(RANGES.pictureSide), height: within(RANGES.pictureSide) });

export const lyricsQuery = z.object({
  start: seconds.describe('Where the audio that the lyrics go with starts, in seconds.'),
});
