import { skipToken, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import type { LyricLine } from '#formats';
import { UNCHANGING } from '../api/queries.js';
import type { Inspection } from '../api/types.js';
import { firstSoundMs, peakOf, placeByNotes } from './alignment.js';
import type { Bench } from './bench.js';
import type { Converted } from './conversion.js';
import { areAlike, NO_EDITS, passOf } from './edits.js';
import type { Recording } from './player.js';
import { type Audio, audioOf, identityOf, inspectionOf, lyricsOf, once, type Take } from './requests.js';

const PLAYING_PEAK = 0.8;
const MOST_GAIN = 16;

/** All that is heard and shown at one time. It is replaced whole, so no part of the page can lag behind another. */
export interface Heard {
  take: Take;
  isResult: boolean;
  inspection: Inspection;
  lyrics: LyricLine[];
  /** The file unedited, for the waveform. */
  whole: AudioBuffer;
  recording: Recording;
  substitutedParts: number;
}

export function takeOf({ files, edits, speaker, result, hearsResult }: Bench): Take {
  return hearsResult && result ? { files: [result.file], edits: NO_EDITS, speaker } : { files, edits, speaker };
}

function sharedAudioOf(take: Take, signal: AbortSignal): Promise<Audio> {
  if (!areAlike(take.edits, NO_EDITS)) return audioOf(take, signal);
  return once(['audio', take.speaker], take.files, () => audioOf(take));
}

function levelOf(buffer: AudioBuffer): number {
  const peaks = Array.from({ length: buffer.numberOfChannels }, (_, channel) => peakOf(buffer.getChannelData(channel)));
  return Math.max(...peaks, 1e-4);
}

/** One gain for every mix of a file, so that a part is as loud alone as among the others. */
async function hear(take: Take, signal: AbortSignal): Promise<Heard> {
  const { files, edits } = take;
  const inspection = await inspectionOf(files);
  const [{ buffer, substitutedParts }, { buffer: whole }, lyrics] = await Promise.all([
    sharedAudioOf(take, signal),
    sharedAudioOf({ ...take, edits: NO_EDITS }, signal),
    inspection.lyricCount > 0 ? lyricsOf(files) : [],
  ]);
  const pass = passOf(edits, inspection.durationMs);
  const placement = { fromMs: pass?.fromMs ?? 0, speed: edits.speed };
  const recording = {
    buffer,
    gain: Math.min(MOST_GAIN, PLAYING_PEAK / levelOf(whole), 1 / levelOf(buffer)),
    inOriginal: placement,
    shown: { ...placement, passMs: pass && pass.toMs - pass.fromMs },
  };
  return { take, isResult: false, inspection, lyrics, whole, recording, substitutedParts };
}

/** The result, in step with the original as that was edited for it, and as loud. */
async function hearResult(
  { files, speaker }: Bench,
  { file, edits, startMs }: Converted,
  signal: AbortSignal,
): Promise<Heard> {
  const [heard, source] = await Promise.all([
    hear({ files: [file], edits: NO_EDITS, speaker }, signal),
    hear({ files, edits, speaker }, signal),
  ]);
  const [{ buffer }, { speed }] = [heard.recording, edits];
  const pitched = ({ notes = [], parts }: Inspection, transpose = 0): { key: number; startMs: number }[] =>
    notes.filter(({ part }) => parts[part].role !== 'drums').map((note) => ({ ...note, key: note.key + transpose }));
  const notes = pitched(heard.inspection);
  const sourceFromMs = source.recording.inOriginal.fromMs;
  const expectedMs = Math.max(startMs, sourceFromMs);
  const bySound = (): number =>
    expectedMs +
    speed * (firstSoundMs(source.recording.buffer, (expectedMs - sourceFromMs) / speed) - firstSoundMs(buffer));
  const fromMs =
    notes.length > 0 ? placeByNotes(notes, pitched(source.inspection, edits.transpose), speed, expectedMs) : bySound();
  const gain = (source.recording.gain * levelOf(source.recording.buffer)) / levelOf(buffer);
  return { ...heard, isResult: true, recording: { ...heard.recording, gain, inOriginal: { fromMs, speed } } };
}

/** What is heard, and the query for what is wanted. Until that succeeds, the last sound that could be made plays on. */
export function useHearing(bench: Bench): [Heard | undefined, UseQueryResult<Heard>] {
  const { id, files, edits, speaker, result, hearsResult } = bench;
  const original = useQuery({
    ...UNCHANGING,
    queryKey: ['heard', id, edits, speaker],
    queryFn: ({ signal }) => hear({ files, edits, speaker }, signal),
  });
  // Made before it is asked for, so that switching is instant.
  const converted = useQuery({
    ...UNCHANGING,
    queryKey: ['heard result', result && identityOf(result), speaker],
    queryFn: result ? ({ signal }) => hearResult(bench, result, signal) : skipToken,
  });
  const wanted = hearsResult && result ? converted : original;
  const [last, setLast] = useState(wanted.data);
  if (wanted.data && wanted.data !== last) setLast(wanted.data);
  return [wanted.data ?? last, wanted];
}
