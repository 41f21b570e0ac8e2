import { notesOf, parseFile } from '#formats';
import { renderPcm } from '#render';
import { loadDefaultBank } from '#render/node';
import { compareAudio, convert } from '#transcode';
import { playWithSpessasynth } from './spessasynth.js';

const RATE = 44100;
/** Room for a set-up bar or other silence before the first sound. */
export const LEAD_SECONDS = 0.5;

/** `seconds` of audio from its first sound. */
export function opening(samples, seconds, rate = RATE) {
  const threshold = samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0) / 1000;
  const start = Math.max(
    0,
    samples.findIndex((sample) => Math.abs(sample) > threshold),
  );
  return samples.subarray(start, start + Math.round(seconds * rate));
}

/** Whether a note plays an FM or wavetable voice that is all in the file. */
export function definesVoices(song) {
  const isWhole = ({ voice }) => voice.kind === 'fm' || 'wave' in voice.source;
  return notesOf(song).some(({ instrument, key }) =>
    song.instruments[instrument].zones.some((zone) => isWhole(zone) && key >= zone.keyLow && key <= zone.keyHigh),
  );
}

/**
 * For each target, how much a SMAF file converted to it and played by spessasynth_core sounds like the file played by
 * our synthesizer, over its first `seconds` of sound. A target that refuses the file scores 0. Undefined for a silent file.
 */
export async function fidelitiesOf(bytes, targets, seconds) {
  const file = parseFile(bytes);
  const bank = await loadDefaultBank();
  const options = { bank, rate: RATE, channels: 1, effects: false, trim: true, duration: seconds + LEAD_SECONDS };
  const source = opening((await renderPcm(file.song, options)).channels[0], seconds);
  if (source.every((sample) => sample === 0)) return undefined;
  const length = source.length / RATE;
  const scores = {};
  for (const target of targets) {
    const converted = await convert(file, target, { bank }).catch((error) => {
      if (error.name !== 'TranscodeError') throw error;
    });
    const played =
      converted && (await playWithSpessasynth(converted.bytes, { rate: RATE, seconds: length + LEAD_SECONDS }));
    scores[target] = played ? compareAudio(source, opening(played, length), RATE) : 0;
  }
  return scores;
}
