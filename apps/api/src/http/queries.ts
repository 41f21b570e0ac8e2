import { z } from 'zod';
import { type AudioOptions, type RecipeOptions, targetSchema } from '#catalog';

const seconds = z.number().min(0).max(1e6).optional();
const parts = z.array(z.number().int().min(0)).max(1000).optional();

function whole(min: number, max: number): z.ZodOptional<z.ZodNumber> {
  return z.number().int().min(min).max(max).optional();
}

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
  maxBytes: whole(1, 2 ** 31).describe('The largest result to accept; reached by the least audible means, or refused.'),
  polyphony: whole(1, 256).describe('The most notes at once.'),
  fidelity: flag('Also measure how much the result sounds like the source.'),
});

/** A mapped type, so that an option added to the renderer cannot be forgotten here. */
const audioShape = {
  start: seconds.describe("Seconds from the song's start point."),
  duration: z.number().positive().max(1e6).optional().describe('The most seconds to play.'),
  excerpt: flag('Play `duration`, or 30 s, from the chorus or the first sound. On by default for a preview.'),
  fadeIn: seconds,
  fadeOut: seconds,
  loops: whole(1, 10_000).describe('How many times it is played.'),
  rate: whole(4000, 96_000).describe('Samples a second; 44,100 by default.'),
  channels: z.literal([1, 2]).optional(),
  bitrate: z.number().positive().max(1000).optional().describe('In kbit/s, for MP3 and Opus.'),
  bank: z.literal('fm').optional().describe('Play General MIDI on the built-in FM set, in place of the sound bank.'),
  effects: flag('Reverb and chorus; on by default.'),
  normalize: flag('Bring the loudness to -16 LUFS; on by default.'),
  trim: flag('Drop the silence before the first sound.'),
  speaker: flag("Filter the sound as a handset's loudspeaker does."),
  polyphony: whole(1, 256).describe('Play as a phone with this many voices would.'),
  mute: parts.describe('Indexes of parts that stay silent.'),
  solo: parts.describe('Indexes of the only parts that sound.'),
  waveformPoints: whole(1, 100_000).describe('The most points in the waveform; 800 by default.'),
} satisfies { [Name in keyof AudioOptions]-?: z.ZodType<AudioOptions[Name]> };

export const audioQuery = z.object(audioShape);

export const frameQuery = z.object({
  at: seconds.describe("Seconds from the song's start point."),
  scale: whole(1, 8).describe("Pixels for each dot of the handset's screen."),
}) satisfies z.ZodType<RecipeOptions['frame']>;

export const thumbnailQuery = z.object({ width: whole(16, 4096), height: whole(16, 4096) });

export const lyricsQuery = z.object({
  start: seconds.describe('Where the audio that the lyrics go with starts, in seconds.'),
});
