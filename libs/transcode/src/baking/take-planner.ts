import { CHIP_SAMPLE_RATE, chipOscillatorsOf, filterSettledSeconds, renderChipNote } from '#render';
import { bandwidthsOf } from '../samples/bandwidth.js';
import type { Detail, Player } from './quality.js';
import { planRecording } from './recording-plan.js';
import { rateFor, type Take } from './recording.js';
import { framesWithTwinLoop } from './twin-loops.js';
import { beatOf, blendSeconds, type ChipVoice, loopLengths, pitchOf, spanOf } from './voice-periods.js';

const NOISY_FEEDBACK = 6;
/** A beat that moves no further than this in one turn of a short loop does not make it flutter. */
const STEADY_BEAT_CYCLES = 0.05;
const PROBE_SECONDS = 0.12;

/** About how many frames a wave with a loop from `start` has. */
function loopedFrames(
  voice: ChipVoice,
  key: number,
  start: number,
  detail: Detail,
  rate: number,
  player: Player,
): number {
  const { short, long } = loopLengths(voice, key, detail.attackSeconds);
  const mayBeNoisy = voice.kind === 'fm' && voice.operators.some(({ fb }) => fb >= NOISY_FEEDBACK);
  const loop = mayBeNoisy || beatOf(voice, key) * short > STEADY_BEAT_CYCLES ? long : short;
  const [before, length] = [Math.round(rate * (start + blendSeconds(loop))), Math.round(rate * loop)];
  return player.halvesLoops ? framesWithTwinLoop(before, length) : before + length;
}

/** Plans the recordings of one voice, and says about how large each would be. */
export class TakePlanner {
  private probe?: { pitch: number; bandwidthAt: (share: number) => number };

  constructor(
    private readonly voice: ChipVoice,
    private readonly player: Player,
  ) {}

  /** `speed` is that of the highest key against `key`. Undefined for a voice that makes no sound. */
  plan(
    key: number,
    speed: number,
    gates: readonly number[],
    wanted: Detail,
  ): { take: Take; bytes: number } | undefined {
    const { voice, player } = this;
    const detail = { ...wanted, voiceRate: Math.min(wanted.voiceRate, player.outputRate) };
    const span = voice.kind === 'wavetable' ? spanOf(voice) : undefined;
    const pitch = pitchOf(voice, key);
    if (span && !(span.end > 0 && pitch > 0)) return undefined;
    const rate = this.rateAt(key, detail);
    const plan = planRecording(chipOscillatorsOf(voice, key), {
      gates,
      speed,
      sweepSeconds: voice.filter ? filterSettledSeconds(voice.filter) : 0,
      attackSeconds: detail.attackSeconds,
      wave: span && { seconds: (span.end - span.loop) / pitch, loops: span.loop > 0 },
      beat: beatOf(voice, key),
      loopedCost: (start) => loopedFrames(voice, key, start, detail, rate, player) / rate,
    });
    if (!plan) return undefined;
    const isLooped = plan.loopedSeconds !== undefined;
    const frames = isLooped ? loopedFrames(voice, key, plan.seconds, detail, rate, player) : rate * plan.seconds;
    return { take: { voice, key, plan, detail }, bytes: frames * (detail.eightBits ? 1 : 2) };
  }

  /** One note is played, and taken to stand for all keys. */
  private rateAt(key: number, detail: Detail): number {
    const pitch = pitchOf(this.voice, key);
    this.probe ??= {
      pitch,
      bandwidthAt: bandwidthsOf(renderChipNote(this.voice, { key, seconds: PROBE_SECONDS }), CHIP_SAMPLE_RATE),
    };
    return rateFor((this.probe.bandwidthAt(detail.negligiblePower) * pitch) / this.probe.pitch || 0, detail);
  }
}
