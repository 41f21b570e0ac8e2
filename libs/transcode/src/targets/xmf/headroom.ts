import {
  ChannelState,
  Clock,
  eventAt,
  EventKind,
  eventsOf,
  eventTableOf,
  isAudible,
  masterGain,
  MidiController,
  type Note,
  notesOf,
  type Song,
  type SongEvent,
} from '#formats';
import { ANDROID_VOICES, type VoiceLevel, VoiceLevels } from './android-voices.js';

/** What Android makes of a full-scale voice in one loudspeaker, until a Master Volume message replaces its own. */
const OUTPUT_GAIN = 0.96;
const OWN_MASTER_GAIN = 0.316;
/** A new note takes the voice of a fading one, so notes past Android's limit still count. This only bounds the work. */
const MOST_VOICES = 3 * ANDROID_VOICES;
const SHORTEST_STEP_MS = 20;
const MOST_STEPS = 10_000;
const NEGLIGIBLE_POWER = 1e-5;
/** A tenth of what is allowed, since the levels are estimates. */
const CLIPPED_SHARE = 1e-4;

/** A value for each step of time, in each of the two loudspeakers. */
type Stereo = [Float32Array, Float32Array];

const stereoOf = (steps: number): Stereo => [new Float32Array(steps), new Float32Array(steps)];

/** The gain and the pan, from -1 to 1, of each part that sounds, in each step. */
function partControls(song: Song, notes: readonly Note[], steps: number, stepMs: number): Map<number, Stereo> {
  const clock = new Clock(song.timing);
  const controls = new Map([...new Set(notes.map(({ part }) => part))].map((part) => [part, stereoOf(steps)]));
  let [row, master, states] = [0, 1, song.parts.map(() => new ChannelState())];
  for (let step = 0; step < steps; step++) {
    for (
      const tick = clock.tickAt((step + 1) * stepMs);
      row < song.events.length && song.events.tick[row] < tick;
      row++
    ) {
      const event = eventAt(song.events, row);
      const message = event.kind === EventKind.Message ? song.messages[event.data1] : undefined;
      if (message?.type === 'masterVolume') master = masterGain(message.value) / OWN_MASTER_GAIN;
      else if (message?.type === 'reset') states = states.map(() => new ChannelState());
      else if (!message) states[event.part].apply(event);
    }
    for (const [part, [gains, pans]] of controls) {
      gains[step] = OUTPUT_GAIN * master * states[part].gain;
      pans[step] = states[part].controllers[MidiController.Pan] / 64 - 1;
    }
  }
  return controls;
}

/** The power of Android's output over time, and the sum of its voices' peaks, worked out without playing the song. */
class Mix {
  readonly powers: Stereo;
  readonly peaks: Stereo;
  private readonly voices: Uint8Array;
  private readonly stepMs: number;
  private readonly controls: Map<number, Stereo>;
  /** The amplitude so far of each sound that starts in the current step. */
  private unisons = { step: -1, amplitudes: new Map<unknown, Map<number, number>>() };

  constructor(song: Song) {
    const clock = new Clock(song.timing);
    const notes = notesOf(song).filter(({ role }) => isAudible(role));
    const lengthMs = notes.reduce((last, note) => Math.max(last, clock.msAt(note.releaseTick)), 0);
    this.stepMs = Math.max(SHORTEST_STEP_MS, lengthMs / MOST_STEPS);
    const steps = Math.floor(lengthMs / this.stepMs) + 1;
    [this.powers, this.peaks, this.voices] = [stereoOf(steps), stereoOf(steps), new Uint8Array(steps)];
    this.controls = partControls(song, notes, steps, this.stepMs);
    const levels = new VoiceLevels();
    for (const note of notes) {
      const gate = (clock.msAt(note.releaseTick) - note.startMs) / 1000;
      for (const level of levels.of(song.instruments[note.instrument], note)) this.add(note, gate, level);
    }
  }

  /** The share of samples that would pass full scale at this gain. A sum of voices is taken to be Gaussian. */
  clippedShare(gain: number): number {
    let sum = 0;
    this.powers.forEach((powers, side) =>
      powers.forEach((power, step) => {
        if (gain * this.peaks[side][step] <= 1) return;
        const deviations = 1 / (gain * Math.sqrt(power));
        sum += Math.exp(-(deviations ** 2) / 2) / (1 + deviations);
      }),
    );
    return sum / (2 * this.voices.length);
  }

  private add({ part, key, velocity, startMs }: Note, gate: number, level: VoiceLevel): void {
    const first = Math.floor(startMs / this.stepMs);
    const [gains, pans] = this.controls.get(part) ?? [[], []];
    if (this.voices[first] >= MOST_VOICES) return;
    const amplitude = (velocity / 127) ** 2;
    const coherence = this.coherenceOf(first, level.identity, key, amplitude * gains[first]);
    const [start, angle] = [level.powerAt(0), (Math.PI / 4) * (1 + Math.max(-1, Math.min(1, pans[first] + level.pan)))];
    const sides = [Math.cos(angle), Math.sin(angle)];
    for (let step = first; step < this.voices.length; step++) {
      const time = ((step - first) * this.stepMs) / 1000;
      const power = level.powerAt(time) * 10 ** ((-level.releaseRate * Math.max(0, time - gate)) / 10);
      if (power < NEGLIGIBLE_POWER && (time > gate || power < start)) break;
      this.voices[step]++;
      sides.forEach((share, side) => {
        const gain = amplitude * gains[step] * share;
        this.powers[side][step] += coherence * power * gain ** 2;
        this.peaks[side][step] += gain * Math.min(level.peak, 4 * Math.sqrt(power));
      });
    }
  }

  /** A doubled note adds amplitudes, which is this many times its own power. */
  private coherenceOf(step: number, identity: unknown, key: number, amplitude: number): number {
    if (this.unisons.step !== step) this.unisons = { step, amplitudes: new Map() };
    const byKey = this.unisons.amplitudes.get(identity) ?? new Map<number, number>();
    const before = byKey.get(key) ?? 0;
    this.unisons.amplitudes.set(identity, byKey.set(key, before + amplitude));
    return amplitude > 0 ? 1 + (2 * before) / amplitude : 1;
  }
}

/** The whole decibels by which a song must be lowered so that Android does not clip it. */
export function excessDecibels(song: Song): number {
  const mix = new Mix(song);
  let decibels = 0;
  while (mix.clippedShare(10 ** (-decibels / 20)) > CLIPPED_SHARE) decibels++;
  return decibels;
}

/** Lowers every channel's volume. A Master Volume message would not do: on Android it replaces the user's setting. */
export function lowered(song: Song, decibels: number): Song {
  const scaled = (volume: number): number => Math.max(Math.min(1, volume), Math.floor(volume * 10 ** (-decibels / 40)));
  const usual = new ChannelState().controllers[MidiController.Volume];
  const stated = new Set<number>();
  const events = [...eventsOf(song.events)].flatMap((event): SongEvent[] => {
    const { kind, tick, part, data1, data2 } = event;
    if (kind === EventKind.Message && song.messages[data1].type === 'reset') stated.clear();
    const isVolume = kind === EventKind.Control && data1 === MidiController.Volume;
    if (!isVolume && (kind !== EventKind.Note || stated.has(part))) return [event];
    stated.add(part);
    const volume = { tick, part, kind: EventKind.Control, data1: MidiController.Volume, duration: 0 };
    return isVolume ? [{ ...volume, data2: scaled(data2) }] : [{ ...volume, data2: scaled(usual) }, event];
  });
  return { ...song, events: eventTableOf(events) };
}
