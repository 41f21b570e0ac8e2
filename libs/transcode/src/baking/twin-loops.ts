import { fitsEightBits, type SampledVoice, type Song, type Wave } from '#formats';
import { resampleSignal, signalsOf, waveOf } from '#render';
import { inEightBits } from '../samples/eight-bits.js';

/*
 * Builds of Android's synthesizer with 16-bit samples, libsonivox 3.6.11 among them, take loop points for bytes. Of a
 * loop of L samples from S they play (L + 1) / 2 samples from S / 2 - 1, and noise if L is even. So a wave gets two
 * loops: its own where those builds look, and two turns of it, less one sample, where the points say.
 */

type Loop = NonNullable<SampledVoice['loop']>;

/** The sample that the stated loop lacks makes it sharp: at this length by less than three cents. */
const SHORTEST_TURN = 300;
/** What the resampler needs to see on both sides. */
const MARGIN_FRAMES = 128;

function layoutOf({ start, end }: Pick<Loop, 'start' | 'end'>): { turn: number; stated: number; frames: number } {
  const turn = (end - start) * Math.ceil(SHORTEST_TURN / (end - start));
  const stated = 2 * (Math.max(start, turn) + 1);
  return { turn, stated, frames: stated + 2 * turn };
}

/** The frames of a wave with this loop, once it has both. */
export function framesWithTwinLoop(start: number, length: number): number {
  return layoutOf({ start, end: start + Math.max(1, length) }).frames;
}

function twinned(wave: Wave, loop: Loop, from: number): Pick<SampledVoice, 'wave' | 'loop'> {
  const [signal] = signalsOf(wave);
  const played = (frame: number): number => {
    const at = from + frame;
    return signal[at < loop.end ? at : loop.start + ((at - loop.start) % (loop.end - loop.start))];
  };
  const { turn, stated, frames } = layoutOf({ start: loop.start - from, end: loop.end - from });
  const length = 2 * turn - 1;
  const samples = Float32Array.from({ length: frames }, (_, frame) => played(frame));
  const turns = Float32Array.from({ length: 4 * turn + MARGIN_FRAMES }, (_, frame) => played(stated + frame));
  samples.set(resampleSignal(turns, 2 * turn, length).subarray(length, 2 * length + 1), stated);
  const result = waveOf([samples], wave.sampleRate);
  return {
    wave: fitsEightBits(wave) ? inEightBits(result) : result,
    loop: { ...loop, start: stated, end: stated + length },
  };
}

/** Whether a wave has both loops already, as that of an earlier result does. */
function hasTwin({ data }: Wave, { start, end }: Loop): boolean {
  const [first, turn] = [start / 2 - 1, (end - start + 1) / 2];
  const isLaidOut = Number.isInteger(first) && Number.isInteger(turn) && turn >= SHORTEST_TURN && first >= turn;
  return (
    isLaidOut &&
    data.coding === 'pcm' &&
    [0, 1].every((at) => data.samples[first + at] === data.samples[first + turn + at])
  );
}

/** For a wave with no room for a second loop: at least no noise, where the loop is long enough to lose a sample. */
function odd(loop: Loop): Loop {
  const length = loop.end - loop.start;
  return length % 2 === 0 && length >= 2 * SHORTEST_TURN ? { ...loop, end: loop.end - 1 } : loop;
}

/** The song with loops that sound the same however their points are counted, where the waves can grow by that much. */
export function withTwinLoops(song: Song, mostFrames: number): Song {
  const made = new Map<Wave, Map<string, ReturnType<typeof twinned>>>();
  const withTwin = (voice: SampledVoice): SampledVoice => {
    const { wave, loop, start = 0 } = voice;
    const isWhole = loop && loop.start >= start && loop.end > loop.start && loop.end <= wave.frames;
    if (!isWhole || loop.untilRelease || (start === 0 && hasTwin(wave, loop))) return voice;
    if (framesWithTwinLoop(loop.start - start, loop.end - loop.start) > mostFrames)
      return { ...voice, loop: odd(loop) };
    const ofWave = made.get(wave) ?? new Map<string, ReturnType<typeof twinned>>();
    const name = `${start} ${loop.start} ${loop.end}`;
    const twin = ofWave.get(name) ?? twinned(wave, loop, start);
    made.set(wave, ofWave.set(name, twin));
    return { ...voice, ...twin, start: undefined, end: undefined };
  };
  const instruments = song.instruments.map((instrument) => ({
    ...instrument,
    zones: instrument.zones.map((zone) =>
      zone.voice.kind === 'sampled' ? { ...zone, voice: withTwin(zone.voice) } : zone,
    ),
  }));
  return { ...song, instruments };
}
