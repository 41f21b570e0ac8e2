import {
  DLS_MODULATORS,
  EventKind,
  type Instrument,
  instrumentsByRow,
  type SampledVoice,
  type Song,
  type Wave,
  type Zone,
  zoneMatches,
} from '#formats';
import { amplitudeOf, signalsOf, waveOf } from '#render';

type SampledZone = Zone<SampledVoice>;

/** Zones of one wave whose levels are this close share a copy of it. In centibels, as all attenuations here. */
const COPY_STEP = 10;
const followsVelocity = ({ source, control }: SampledVoice['modulators'][number]): boolean =>
  source.input === 'velocity' || control.input === 'velocity';
const USUAL_VELOCITY = JSON.stringify(DLS_MODULATORS.filter(followsVelocity));

const attenuationIn = ({ voice }: SampledZone): number => voice.parameters.attenuation ?? 0;

/** Whether a lower velocity does nothing to the zone but make it quieter. */
function takesVelocityAsLevel({ velocityLow, velocityHigh, voice }: SampledZone): boolean {
  const isPlain = JSON.stringify(voice.modulators.filter(followsVelocity)) === USUAL_VELOCITY;
  return isPlain && velocityLow <= 1 && velocityHigh >= 127 && voice.fixedVelocity === undefined;
}

/** How much of each zone's attenuation the velocities of its notes can carry. Layers have one velocity between them. */
function carriedByVelocity(zones: readonly SampledZone[]): number[] {
  if (!zones.every(takesVelocityAsLevel)) return zones.map(() => 0);
  const byKey = zones.toSorted((a, b) => a.keyLow - b.keyLow);
  const isLayered = byKey.some((zone, index) => index > 0 && zone.keyLow <= byKey[index - 1].keyHigh);
  const least = Math.min(...zones.map(attenuationIn));
  return zones.map((zone) => (isLayered ? least : attenuationIn(zone)));
}

/** Joins neighbouring zones that differ only in their keys. */
function joined(zones: readonly SampledZone[]): SampledZone[] {
  const offsetOf = ({ rootKey, parameters }: SampledVoice): number => (parameters.tune ?? 0) - 100 * rootKey;
  const restOf = ({ voice, velocityLow, velocityHigh }: SampledZone): string =>
    JSON.stringify([
      velocityLow,
      velocityHigh,
      { ...voice, wave: 0, rootKey: 0, parameters: { ...voice.parameters, tune: 0 } },
    ]);
  const kept: SampledZone[] = [];
  for (const zone of zones) {
    const last = kept.at(-1);
    const isBetween = (other: SampledZone): boolean =>
      !!last && other.keyHigh > last.keyHigh && other.keyLow < zone.keyLow;
    const follows =
      last?.voice.wave === zone.voice.wave &&
      last.keyHigh < zone.keyLow &&
      last.voice.parameters.scaleTuning === undefined &&
      Math.abs(offsetOf(last.voice) - offsetOf(zone.voice)) < 0.5 &&
      restOf(last) === restOf(zone) &&
      !zones.some(isBetween);
    if (follows) kept[kept.length - 1] = { ...last, keyHigh: zone.keyHigh };
    else kept.push(zone);
  }
  return kept;
}

class QuieterWaves {
  private readonly copies = new Map<Wave, Map<number, Wave>>();

  of(wave: Wave, attenuation: number): Wave {
    const steps = Math.round(attenuation / COPY_STEP);
    if (steps <= 0) return wave;
    const ofWave = this.copies.get(wave) ?? new Map<number, Wave>();
    const copy = ofWave.get(steps) ?? waveOf(signalsOf(wave), wave.sampleRate, amplitudeOf((-steps * COPY_STEP) / 10));
    this.copies.set(wave, ofWave.set(steps, copy));
    return copy;
  }
}

/**
 * Android ignores a region's attenuation. So it goes into the velocities, which leaves the waves at full scale, and
 * what they cannot carry into the samples. Every zone of the song must be sampled, and its keys all those played.
 */
export function withoutAttenuation(song: Song): Song {
  const waves = new QuieterWaves();
  const zonesOf = ({ zones }: Instrument): SampledZone[] => zones as SampledZone[];
  const carried = song.instruments.map((instrument) => carriedByVelocity(zonesOf(instrument)));
  const { events } = song;
  const data2 = events.data2.slice();
  instrumentsByRow(song).forEach((instrument, row) => {
    if (events.kind[row] !== EventKind.Note) return;
    const zone = song.instruments[instrument].zones.findIndex((each) =>
      zoneMatches(each, events.data1[row], data2[row]),
    );
    if (zone >= 0) data2[row] = Math.max(1, Math.round(data2[row] * amplitudeOf(-carried[instrument][zone] / 20)));
  });
  const instruments = song.instruments.map((instrument, index) => {
    const zones = zonesOf(instrument).map((zone, at): SampledZone => {
      const wave = waves.of(zone.voice.wave, attenuationIn(zone) - carried[index][at]);
      return { ...zone, voice: { ...zone.voice, wave, parameters: { ...zone.voice.parameters, attenuation: 0 } } };
    });
    return { ...instrument, zones: joined(zones) };
  });
  return { ...song, instruments, events: { ...events, data2 } };
}
