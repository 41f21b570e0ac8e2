import { EventKind, type Instrument, type Song, zoneMatches } from '#formats';
import { romWaveOf, romWaveSound, usualSound } from '../chip/substitutes.js';
import type { Substitution as SynthesizerSubstitution } from '../engine/options.js';
import type { BankSound } from '../engine/voice-engine.js';
import type { PlaybackOptions } from './options.js';
import type { Substitution } from './result.js';
import { forEachSound, isHeard } from './sounds.js';

function standInFor(
  instrument: Instrument,
  key: number,
  velocity: number,
): [Substitution['reason'], BankSound] | undefined {
  const zones = instrument.zones.filter((zone) => zoneMatches(zone, key, velocity));
  const usual = usualSound(instrument, key, velocity);
  if (zones.length === 0) return instrument.zonesOnly ? undefined : ['rom-voice', usual];
  const rom = zones.map((zone) => romWaveOf(zone.voice)).find((each) => each !== undefined);
  return rom === undefined ? undefined : ['rom-wave', romWaveSound(usual, rom)];
}

/** The notes of a chip's song whose sound was in the handset's ROM, whichever bank stands in for it. */
function romSubstitutions(song: Song, options: PlaybackOptions): Substitution[] {
  const { events } = song;
  const found = new Map<string, Substitution>();
  forEachSound(song, (row, instrument) => {
    const part = events.part[row];
    if (events.kind[row] !== EventKind.Note || !isHeard(part, options)) return;
    const standIn = standInFor(instrument, events.data1[row], events.data2[row]);
    if (!standIn) return;
    const [reason, { drums, program, key }] = standIn;
    const name = `${part} ${reason} ${drums || program}`;
    const entry = found.get(name) ?? {
      part,
      reason,
      ...(drums ? { drumKeys: [] as number[] } : { program }),
      notes: 0,
    };
    found.set(name, entry);
    entry.notes++;
    if (entry.drumKeys?.includes(key) === false) entry.drumKeys = [...entry.drumKeys, key].sort((a, b) => a - b);
  });
  return [...found.values()];
}

/** Everything that does not sound as it did on the song's own device, by part. */
export function substitutionsOf(
  song: Song,
  options: PlaybackOptions,
  reported: readonly SynthesizerSubstitution[],
): Substitution[] {
  const missing = reported
    .filter(({ reason }) => reason === 'missing-program')
    .map(({ part, instrument, notes }): Substitution => {
      return { part, reason: 'missing-program', program: song.instruments[instrument].program, notes };
    });
  return [...(song.device === 'gm' ? [] : romSubstitutions(song, options)), ...missing].sort((a, b) => a.part - b.part);
}
