import { z } from 'zod';
import { type AudioOptions, type EditOptions, type RecipeOptions, targetSchema } from '#catalog';
import { ARTWORK_MEDIA_TYPES, type ArtworkFormat, type Range, RANGES } from '#media';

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

const editShape = {
  start: seconds.describe("Seconds from the song's start point."),
  duration: within(RANGES.length).describe('The most seconds to play.'),
  excerpt: flag('Play `duration`, or 30 s, from the chorus or the first sound. On by default for a preview.'),
  findChorus: flag('An excerpt that, where no chorus is marked, starts at the most repeated strong passage.'),
  snap: flag('Move the ends of a cut or a loop to bar lines.'),
  transpose: within(RANGES.transpose).describe('Semitones; drums stay as they are. Not for a recording.'),
  speed: within(RANGES.speed).describe('How many times as fast, at the same pitch. Not for a recording.'),
  mute: parts.describe('Indexes of parts that stay silent.'),
  solo: parts.describe('Indexes of the only parts that sound.'),
  vibrate: parts.describe("Indexes of parts that drive the handset's motor."),
  loops: within(RANGES.loops).describe('How many times it is played, or its loop section.'),
  loopStart: seconds.describe('The start of a section to repeat in its place.'),
  loopEnd: within(RANGES.length).describe('The end of that section.'),
  loopMarks: flag("Take that section from the file's own loop marks."),
  fadeIn: seconds.describe('Seconds over which it rises from silence.'),
  fadeOut: seconds.describe('Seconds over which it falls to silence.'),
} satisfies { [Name in keyof EditOptions]-?: z.ZodType<EditOptions[Name]> };

export const fittingQuery = z.object({
  ...editShape,
  maxBytes: within(RANGES.maxBytes).describe(
    'The largest result to accept; reached by the least audible means, or refused.',
  ),
  polyphony: within(RANGES.polyphony).describe('The most notes at once.'),
  embedBank: flag('Record the General MIDI instruments from the sound bank into an XMF or RMID result.'),
  fidelity: flag('Also measure how much the result sounds like the source.'),
});

/** A mapped type, so that an option added to the renderer cannot be forgotten here. */
const audioShape = {
  ...editShape,
  rate: within(RANGES.rate).describe('Samples a second; 44,100 by default.'),
  channels: z.literal([1, 2]).optional(),
  bitrate: within(RANGES.bitrate).describe('In kbit/s, for a lossy format.'),
  maxBytes: within(RANGES.maxBytes).describe('The largest file to accept; reached by a lower bit rate, or refused.'),
  bank: z.literal('fm').optional().describe('Play General MIDI on the built-in FM set, in place of the sound bank.'),
  effects: flag('Reverb and chorus; on by default.'),
  normalize: flag('Bring the loudness to -16 LUFS; on by default.'),
  trim: flag('Drop the silence before the first sound.'),
  speaker: flag("Filter the sound as a handset's loudspeaker does."),
  polyphony: within(RANGES.voices).describe('Play as a phone with this many voices would.'),
  waveformPoints: within(RANGES.waveformPoints).describe('The most points in the waveform; 800 by default.'),
} satisfies { [Name in keyof AudioOptions]-?: z.ZodType<AudioOptions[Name]> };

export const audioQuery = z.object(audioShape);

export const peaksQuery = audioQuery.extend({ bitrate: z.number().optional().describe('Has no effect on peaks.') });

export const frameQuery = z.object({
  at: seconds.describe("Seconds from the song's start point."),
  scale: within(RANGES.pictureScale).describe("Pixels for each dot of the handset's screen."),
}) satisfies z.ZodType<RecipeOptions['frame']>;

export const thumbnailQuery = z.object({ width: within(RANGES.pictureSide), height: within(RANGES.pictureSide) });

export const artworkFormatSchema = z.enum(Object.keys(ARTWORK_MEDIA_TYPES) as ArtworkFormat[]);

export const artworkQuery = z.object({
  size: within(RANGES.pictureSide).describe('The most pixels on the longer side; 600 by default. Nothing is enlarged.'),
});

export const lyricsQuery = z.object({
  start: seconds.describe('Where the audio that the lyrics go with starts, in seconds.'),
  ...fittingQuery.pick({ duration: true, speed: true, loops: true, loopStart: true, loopEnd: true }).shape,
});
