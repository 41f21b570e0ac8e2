import { DIRECT_PITCH_KEY_ON, HANDY_BASE_KEY, MA2_HZ_PER_FNUM } from '../conventions.js';
import { HandyControl, MAX_HANDY_TIME, SHORT_CONTROLS } from '../sequence/handy.js';
import type { SequenceBuilder } from './sequence-builder.js';

const OCTAVES = 4;
const MAX_FNUM = 1023;
const MAX_BLOCK = 7;
const MA2_MODEL = 3;

/** The block and F-number that come nearest to a fractional key. */
function registerOf(key: number): number {
  const steps = (440 * 2 ** ((key - 69) / 12)) / MA2_HZ_PER_FNUM;
  const block = Math.max(0, Math.min(MAX_BLOCK, Math.ceil(Math.log2(steps / MAX_FNUM))));
  return (block << 10) | Math.min(MAX_FNUM, Math.round(steps / 2 ** block));
}

/** Writes one channel of a Handy Phone Standard score or audio track, leaving out what it has been told already. */
export class HandyLane {
  private readonly values = new Map<number, number>([
    [HandyControl.octaveShift, 0],
    [HandyControl.modulation, 0],
    [HandyControl.pan, 64],
    [HandyControl.expression, 127],
  ]);
  private readonly channel: number;
  private held?: { event: { gate: number }; tick: number; register?: number };

  /** `absoluteChannel` counts through all tracks. */
  constructor(
    private readonly sequence: SequenceBuilder,
    private readonly absoluteChannel: number,
  ) {
    this.channel = absoluteChannel % 4;
  }

  control(tick: number, control: number, value: number): void {
    if (this.values.get(control) === value) return;
    this.values.set(control, value);
    const { channel } = this;
    const code = (SHORT_CONTROLS.find((short) => short.control === control)?.values.indexOf(value) ?? -1) + 1;
    this.sequence.add(
      tick,
      code > 0 ? { type: 'shortControl', channel, control, code } : { type: 'handyControl', channel, control, value },
    );
  }

  program(tick: number, bank: number, program: number): void {
    if (this.values.get(HandyControl.bank) !== bank) this.values.delete(HandyControl.program);
    this.control(tick, HandyControl.bank, bank);
    this.control(tick, HandyControl.program, program);
  }

  /** Unless `slurred`, the note before ends here, so that this one has an attack. */
  note(tick: number, key: number, gate: number, slurred: boolean): void {
    const octave = Math.floor((key - HANDY_BASE_KEY - 1) / 12);
    const stored = this.values.get(HandyControl.octaveShift) ?? 0;
    const current = stored & 0x80 ? -(stored & 0x7f) : stored;
    const shift = Math.max(octave - OCTAVES + 1, Math.min(octave, current));
    this.control(tick, HandyControl.octaveShift, shift < 0 ? 0x80 - shift : shift);
    const note = { channel: this.channel, octave: octave - shift, note: key - HANDY_BASE_KEY - 12 * octave };
    this.trigger(tick, gate, slurred, (at, ticks) =>
      this.sequence.add(at, { type: 'handyNote', ...note, gate: ticks }),
    );
    if (this.held) this.held.register = registerOf(key);
  }

  wave(tick: number, wave: number, gate: number): void {
    this.trigger(tick, gate, false, (at, ticks) =>
      this.sequence.add(at, { type: 'wave', channel: this.channel, wave, gate: ticks }),
    );
  }

  /** Moves the note that sounds to a fractional key. The MA-2 has no pitch bend: its files write the frequency register. */
  glide(tick: number, key: number): void {
    const { held } = this;
    const register = registerOf(key);
    if (!held || tick >= held.tick + held.event.gate || register === held.register) return;
    held.register = register;
    const halves = [
      ['low', register & 0xff],
      ['high', DIRECT_PITCH_KEY_ON | (register >> 8)],
    ] as const;
    for (const [half, value] of halves) {
      const message = { type: 'directPitch', model: MA2_MODEL, half, channel: this.absoluteChannel, value } as const;
      this.sequence.add(tick, { type: 'exclusive', message });
    }
  }

  /** A gate too long for one event is carried on by others that start before it ends, which have no attack. */
  private trigger(
    tick: number,
    gate: number,
    slurred: boolean,
    add: (tick: number, gate: number) => { gate: number },
  ): void {
    const { held } = this;
    if (held) {
      const rest = tick - held.tick;
      held.event.gate = slurred
        ? Math.min(MAX_HANDY_TIME, Math.max(held.event.gate, rest + 1))
        : Math.max(1, Math.min(held.event.gate, rest));
    }
    let at = tick;
    for (; tick + gate - at > MAX_HANDY_TIME; at += MAX_HANDY_TIME - 1) add(at, MAX_HANDY_TIME);
    this.held = { event: add(at, tick + gate - at), tick: at };
  }
}
