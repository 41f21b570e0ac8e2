import { type Instrument, type Note, type SampledVoice, VOICE_DEFAULTS, type Wave, zoneMatches } from '#formats';

export const ANDROID_VOICES = 64;

/** How loud a voice of Android's synthesizer is, where a sample of 1 in a wave is 1. */
export interface VoiceLevel {
  /** Voices with the same identity that start together are in phase. */
  identity: unknown;
  peak: number;
  /** From -1 to 1. */
  pan: number;
  /** The mean square of its samples this long after its start, while its key is down. */
  powerAt(seconds: number): number;
  /** Decibels a second. */
  releaseRate: number;
}

const RANGE_DB = 96;
const BLOCK_FRAMES = 256;

/** Android's own instruments, as measured on libsonivox 3.6.11: decibels at the start, and their fall each second. */
const BUILT_IN = {
  held: { peak: -1, level: -12, fall: 1, releaseRate: 150 },
  struck: { peak: 1, level: -12, fall: 14, releaseRate: 150 },
  effect: { peak: 10, level: 3, fall: 6, releaseRate: 40 },
  kick: { peak: 0, level: -5, fall: 250, releaseRate: 0 },
  drum: { peak: 0, level: -12, fall: 120, releaseRate: 0 },
  cymbal: { peak: 0, level: -15, fall: 30, releaseRate: 0 },
} as const;
// prettier-ignore
const STRUCK_PROGRAMS = [[0, 15], [24, 28], [31, 38], [45, 47], [55, 55], [104, 108], [112, 118]];
const LOUD_EFFECTS = [122, 125, 127];
const RINGING_DRUMS = [46, 49, 51, 52, 53, 55, 57, 58, 59, 71, 72, 81, 84, 87];

const powerOf = (decibels: number): number => 10 ** (decibels / 10);
const secondsOf = (timeCents: number): number => 2 ** (timeCents / 1200);

function builtInKind({ role, program }: Instrument, key: number): keyof typeof BUILT_IN {
  if (role === 'drums') return key === 35 || key === 36 ? 'kick' : RINGING_DRUMS.includes(key) ? 'cymbal' : 'drum';
  if (LOUD_EFFECTS.includes(program)) return 'effect';
  return STRUCK_PROGRAMS.some(([first, last]) => program >= first && program <= last) ? 'struck' : 'held';
}

function builtInLevel(instrument: Instrument, key: number): VoiceLevel {
  const { peak, level, fall, releaseRate } = BUILT_IN[builtInKind(instrument, key)];
  const identity = instrument.role === 'drums' ? 'drums' : instrument.program;
  return { identity, peak: powerOf(peak / 2), pan: 0, powerAt: (time) => powerOf(level - fall * time), releaseRate };
}

function profileOf({ data, frames }: Wave): { peak: number; powers: Float32Array } {
  const powers = new Float32Array(Math.ceil(frames / BLOCK_FRAMES));
  // A coded wave does not play on Android at all.
  if (data.coding !== 'pcm') return { peak: 0, powers };
  let peak = 0;
  data.samples.forEach((sample, frame) => {
    const block = Math.floor(frame / BLOCK_FRAMES);
    powers[block] += (sample / 32768) ** 2 / Math.min(BLOCK_FRAMES, frames - block * BLOCK_FRAMES);
    peak = Math.max(peak, Math.abs(sample) / 32768);
  });
  return { peak, powers };
}

/** The levels at which Android plays the notes of one song. */
export class VoiceLevels {
  private readonly profiles = new Map<Wave, ReturnType<typeof profileOf>>();

  of(instrument: Instrument, { key, velocity }: Note): VoiceLevel[] {
    if (instrument.zones.length === 0) return [builtInLevel(instrument, key)];
    return instrument.zones.flatMap((zone) =>
      zone.voice.kind === 'sampled' && zoneMatches(zone, key, velocity) ? this.sampled(zone.voice, key) : [],
    );
  }

  private sampled({ wave, loop, rootKey, parameters }: SampledVoice, key: number): VoiceLevel {
    const profile = this.profiles.get(wave) ?? profileOf(wave);
    this.profiles.set(wave, profile);
    const { tune, scaleTuning, pan, volEnvAttack, volEnvHold, volEnvDecay, volEnvSustain, volEnvRelease } = {
      ...VOICE_DEFAULTS,
      ...parameters,
    };
    const speed = wave.sampleRate * 2 ** (((key - rootKey) * scaleTuning + tune) / 1200);
    const [attack, hold, decayRate] = [
      secondsOf(volEnvAttack),
      secondsOf(volEnvHold),
      RANGE_DB / secondsOf(volEnvDecay),
    ];
    const powerAt = (time: number): number => {
      const played = time * speed;
      const frame =
        loop && played >= loop.end ? loop.start + ((played - loop.start) % (loop.end - loop.start)) : played;
      const fall = Math.min(volEnvSustain / 10, decayRate * Math.max(0, time - attack - hold));
      const rise = Math.min(1, (time + 0.02) / attack);
      return (profile.powers[Math.floor(frame / BLOCK_FRAMES)] ?? 0) * powerOf(-fall) * rise ** 2;
    };
    return {
      identity: wave,
      peak: profile.peak,
      pan: pan / 500,
      powerAt,
      releaseRate: RANGE_DB / secondsOf(volEnvRelease),
    };
  }
}
