import { isRestricted, METADATA_FIELDS, notesOf, type Song, type SoundBank } from '#formats';
import {
  bestWithin,
  encodeSignals,
  fitsBeside,
  isRecording,
  type Labelling,
  type Quality,
  soundSpanOf,
  tagsOf,
} from '#render';
import type { Losses } from '../../codes.js';
import { SizeError, TranscodeError } from '../../errors.js';
import type { TargetContext } from '../../target.js';
import { soundOf, type Stretch, stretchWithin } from './sound.js';
import type { RecordingSpec } from './specs.js';

const SHORTEST_MS = 2000;

/** A header does not shrink with the length, so each cut aims this much lower. */
const CUT_MARGIN = 0.97;

interface Attempt {
  bytes: Uint8Array;
  quality: Quality;
  stretch: Stretch;
}

function labellingOf(song: Song, spec: RecordingSpec, { losses, maxBytes }: TargetContext): Labelling {
  const artwork = song.artwork && fitsBeside(song.artwork.bytes, maxBytes) ? song.artwork : undefined;
  if (song.artwork && !artwork) losses.add('artwork-dropped', 'The cover was left out to reach the size');
  return { tags: tagsOf(song.metadata), artwork, comments: spec.loops ? ['ANDROID_LOOP=true'] : [] };
}

function reportLosses(song: Song, spec: RecordingSpec, losses: Losses): void {
  const effects = song.parts.filter(({ role, vibrates, lights }) => role === 'vibrator' || vibrates || lights);
  const texts = spec.holdsTags ? [] : METADATA_FIELDS.filter((field) => song.metadata[field]);
  losses.add('recording-rendered', 'Notes became a recording', notesOf(song).length);
  losses.add('recording-extras-dropped', 'Lyrics were left out', song.lyrics.length);
  losses.add('recording-extras-dropped', 'Vibration and lights were left out', effects.length);
  losses.add('recording-extras-dropped', 'Tags were left out', texts.length);
  if (isRestricted(song.rights)) losses.add('restrictions-dropped', 'The copy restrictions were dropped');
}

/** Makes the song at ever lower bit rates, and at the lowest ever shorter, until it is within `maxBytes`. */
async function fit(song: Song, spec: RecordingSpec, context: TargetContext, bank?: SoundBank): Promise<Attempt> {
  const { maxBytes = Infinity, keepsLength } = context;
  const labelling = labellingOf(song, spec, context);
  const isMono = isRecording(song) && song.clips.every(({ wave, pan }) => wave.channels === 1 && pan === undefined);
  let qualities = spec.qualities(isMono ? 1 : 2);
  const best = qualities[0];
  for (let mostMs = 1000 * (keepsLength ? spec.mostSeconds : spec.usualSeconds); ;) {
    const stretch = await stretchWithin(song, spec, mostMs, bank);
    const { bytes, quality } = await bestWithin(qualities, maxBytes, async (tried) => {
      const sound = await soundOf(song, stretch, spec, { ...tried, bank });
      return { bytes: await encodeSignals(spec.encoder, sound, { ...tried, ...labelling }) };
    });
    if (bytes.length <= maxBytes) {
      const { bitrate, channels, rate } = quality;
      const message = `The sound became ${channels === 1 ? 'mono' : 'stereo'} at ${rate} Hz and ${bitrate} kbit/s`;
      if (quality !== best) context.losses.add('recording-reduced', message);
      return { bytes, quality, stretch };
    }
    if (mostMs <= SHORTEST_MS) throw new SizeError(maxBytes, bytes.length);
    const lengthMs = Math.min(mostMs, stretch.endMs - stretch.startMs);
    mostMs = Math.max(SHORTEST_MS, (CUT_MARGIN * lengthMs * maxBytes) / bytes.length);
    qualities = [quality];
  }
}

export async function writeRecording(song: Song, spec: RecordingSpec, context: TargetContext): Promise<Uint8Array> {
  if (!soundSpanOf(song)) throw new TranscodeError('nothing-to-convert', 'The song has no notes or waves to play');
  reportLosses(song, spec, context.losses);
  const { bytes, stretch } = await fit(song, spec, context, isRecording(song) ? undefined : await context.bank());
  context.losses.add(
    'recording-cut',
    'Seconds were cut from the end, at a musical place',
    Math.ceil(stretch.cutMs / 1000),
  );
  return bytes;
}
