import { CHORD_TYPES, type ChordType, type NoteName, type Song } from '../../song/index.js';
import { CHORD_LETTERS, NATURAL, REHEARSAL_NAMES } from '../conventions.js';
import type { MasterChordName, SmafEvent, SmafEventOf } from '../sequence/events.js';
import type { Timeline } from './timeline.js';

type Annotations = Pick<Song, 'statedTempos' | 'timeSignatures' | 'keySignatures' | 'chords' | 'marks'>;

const Meta = { tempo: 0x51, timeSignature: 0x58, keySignature: 0x59 } as const;

/** A meta event of format type 1 as its like in format type 0. */
export function masterEventOfMeta({ meta, data, delta }: SmafEventOf<'meta'>): SmafEvent | undefined {
  if (meta === Meta.tempo && data.length === 3) {
    return { type: 'tempo', delta, microsPerQuarter: (data[0] << 16) | (data[1] << 8) | data[2] };
  }
  if (data.length < 2) return undefined;
  if (meta === Meta.keySignature)
    return { type: 'keySignature', delta, sharps: (data[0] << 24) >> 24, minor: data[1] > 0 };
  const isMetre = meta === Meta.timeSignature && data[1] < 8;
  return isMetre ? { type: 'timeSignature', delta, numerator: data[0], denominator: 2 ** data[1] } : undefined;
}

function chordName(name: MasterChordName | undefined): { note?: NoteName; type?: ChordType } {
  if (!name || name.letter === 0) return {};
  const note = { letter: CHORD_LETTERS[name.letter - 1], accidental: name.accidental - NATURAL };
  return { note, type: CHORD_TYPES.at(name.chordType) };
}

/** Of several settings at one time, the last holds. */
function set<Setting extends { tick: number }>(settings: Setting[], setting: Setting): void {
  if (settings.at(-1)?.tick === setting.tick) settings.pop();
  settings.push(setting);
}

function annotate(annotations: Annotations, tick: number, event: SmafEvent | undefined): void {
  if (event?.type === 'tempo' && event.microsPerQuarter > 0) {
    set(annotations.statedTempos, { tick, microsPerQuarter: event.microsPerQuarter });
  } else if (event?.type === 'timeSignature' && event.numerator > 0) {
    set(annotations.timeSignatures, { tick, numerator: event.numerator, denominator: event.denominator });
  } else if (event?.type === 'keySignature' && Math.abs(event.sharps) <= 7) {
    set(annotations.keySignatures, { tick, sharps: event.sharps, minor: event.minor });
  } else if (event?.type === 'rehearsal') {
    annotations.marks.push({ tick, kind: 'rehearsal', name: REHEARSAL_NAMES[event.mark] });
  } else if (event?.type === 'chord') {
    const [{ note: root, type }, bass] = [chordName(event.root), chordName(event.bass)];
    if (!root || !type) return;
    annotations.chords.push({
      tick,
      root,
      type,
      ...(bass.note && { bass: bass.note }),
      ...(bass.type && { bassType: bass.type }),
    });
  }
}

export function annotationsOf(master: Timeline | undefined): Annotations {
  const annotations: Annotations = { statedTempos: [], timeSignatures: [], keySignatures: [], chords: [], marks: [] };
  master?.events.forEach((event, index) => {
    annotate(annotations, master.times[index], event.type === 'meta' ? masterEventOfMeta(event) : event);
  });
  return annotations;
}
