import type { Instrument } from '#formats';
import type { PlayedNote, SoundingVoice } from '../engine/voice-engine.js';
import type { PartState } from './part-state.js';

/** `down` until its written end, `pedalled` while a pedal holds it after that, then `released`. */
export type NoteStage = 'down' | 'pedalled' | 'released';

/** A note or a clip from its start until its voices have died away. */
export class ActiveNote implements PlayedNote {
  readonly voices: SoundingVoice[] = [];
  stage: NoteStage = 'down';
  /** Caught by the sostenuto pedal. */
  latched = false;
  /** The two parts of its pitch, which different messages set. */
  tunedKey: number;
  scaleOffset = 0;
  drumTuning = 0;
  drumPan: number | undefined;
  /** Notes of one part that share a group cut each other off. */
  groups: readonly number[] = [];

  constructor(
    readonly part: PartState,
    readonly instrument: Instrument,
    public key: number,
    readonly velocity: number,
    public endTick: number,
    readonly isClip: boolean,
  ) {
    this.tunedKey = key;
  }

  get pitch(): number {
    return this.tunedKey + this.scaleOffset;
  }

  get isDrum(): boolean {
    return this.instrument.role === 'drums';
  }

  get isSilent(): boolean {
    for (const voice of this.voices) if (!voice.finished) return false;
    return true;
  }

  update(): void {
    for (const voice of this.voices) if (!voice.finished) voice.update();
  }

  release(): void {
    if (this.stage === 'released') return;
    this.stage = 'released';
    for (const voice of this.voices) if (!voice.finished) voice.release();
  }

  /** Its voices fade out by themselves from here on. */
  cut(): void {
    this.stage = 'released';
    for (const voice of this.voices.splice(0)) if (!voice.finished) voice.cut();
  }
}
