import type { Chord, KeySignature, Mark, TimeSignature } from '../../song/annotations.js';
import type { Omission, Song } from '../../song/song.js';
import { DEFAULT_MICROS_PER_QUARTER, type TempoChange } from '../../song/timing.js';
import { decodeXfMessage, type XfMessage } from '../../xf/style.js';
import type { SmfContext } from '../codes.js';
import { phraseMarkName } from '../conventions.js';
import type { SmfHeader } from '../document.js';
import { decodeMeta, isTextType } from '../meta.js';

const USUAL_DIVISION = 96;
/** XF: the levels from here up divide the music; those below divide it for practice. */
const SECTION_PHRASE_LEVEL = 8;

function setAtTick<Item extends { tick: number }>(items: Item[], item: Item): void {
  if (items.at(-1)?.tick === item.tick) items.pop();
  items.push(item);
}

/** Gathers the meta events that are not text: tempo, metre, key and XF's style messages. */
export class Conductor {
  readonly timeSignatures: TimeSignature[] = [];
  readonly keySignatures: KeySignature[] = [];
  readonly chords: Chord[] = [];
  readonly marks: Mark[] = [];
  readonly melodyChannels: number[] = [];
  private readonly tempos: TempoChange[] = [];
  private readonly omitted = new Map<string, number>();

  constructor(private readonly context: SmfContext) {}

  get omissions(): Omission[] {
    return [...this.omitted].map(([what, count]) => ({ what, count }));
  }

  omit(what: string, count: number = 1): void {
    if (count > 0) this.omitted.set(what, (this.omitted.get(what) ?? 0) + count);
  }

  /** Each sequence of a format 2 file starts at the default tempo. */
  startSequence(tick: number): void {
    if (this.tempos.length > 0) setAtTick(this.tempos, { tick, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER });
  }

  take(tick: number, metaType: number, data: Uint8Array, offset: number): void {
    const meta = decodeMeta(metaType, data);
    switch (meta.type) {
      case 'tempo':
        return setAtTick(this.tempos, { tick, microsPerQuarter: meta.microsPerQuarter });
      case 'timeSignature':
        return setAtTick(this.timeSignatures, { tick, numerator: meta.numerator, denominator: meta.denominator });
      case 'keySignature':
        return setAtTick(this.keySignatures, { tick, sharps: meta.sharps, minor: meta.minor });
      case 'sequencerSpecific':
        return this.takeStyle(tick, decodeXfMessage(data));
      case 'otherMeta':
        if (meta.malformed) {
          const message = `Meta event ${metaType.toString(16).padStart(2, '0')} has a wrong length or value`;
          this.context.diagnostics.report('warning', 'smf-bad-meta', offset, message);
        } else if (!isTextType(metaType)) this.omit('meta events of unknown types');
    }
  }

  timing({ division, offset }: SmfHeader): Pick<Song, 'timing' | 'statedTempos'> {
    if (Object.values(division).includes(0)) {
      const message = `The division is 0; ${USUAL_DIVISION} ticks a quarter note are assumed`;
      this.context.diagnostics.report('error', 'smf-bad-division', offset + 12, message);
      return { timing: { ticksPerQuarter: USUAL_DIVISION, tempos: this.tempos, metrical: true }, statedTempos: [] };
    }
    if ('ticksPerQuarter' in division) {
      return { timing: { ...division, tempos: this.tempos, metrical: true }, statedTempos: [] };
    }
    // A "quarter" is made one second of time code, which at 29.97 frames lasts 1.001 s.
    const isDropFrame = division.framesPerSecond === 29;
    const ticksPerQuarter = (isDropFrame ? 30 : division.framesPerSecond) * division.ticksPerFrame;
    const tempos = [{ tick: 0, microsPerQuarter: isDropFrame ? 1_001_000 : 1_000_000 }];
    return { timing: { ticksPerQuarter, tempos, metrical: false }, statedTempos: this.tempos };
  }

  private takeStyle(tick: number, message: XfMessage | undefined): void {
    switch (message?.type) {
      case undefined:
        return this.omit('sequencer-specific events');
      case 'xfChord': {
        const { root, chord: type, bass, bassChord: bassType } = message;
        return void this.chords.push({ tick, root, type, ...(bass && { bass }), ...(bassType && { bassType }) });
      }
      case 'xfRehearsalMark':
        return void this.marks.push({ tick, kind: 'rehearsal', name: message.name });
      case 'xfPhraseMark':
        if (message.level < SECTION_PHRASE_LEVEL) return this.omit('XF practice phrase marks');
        return void this.marks.push({ tick, kind: 'phrase', name: phraseMarkName(message.level) });
      case 'xfGuideTrack':
        return void (message.rightHand !== undefined && this.melodyChannels.push(message.rightHand));
      case 'xfFingering':
      case 'xfGuitar':
      case 'xfGuitarVoicing':
        return this.omit('XF fingering and guitar events');
    }
  }
}
