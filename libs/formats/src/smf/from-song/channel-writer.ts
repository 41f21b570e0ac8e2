import { encodeExclusive } from '../../midi/exclusive/exclusive.js';
import { GS_DEVICE, gsPartAddress, GsPartParameter } from '../../midi/exclusive/manufacturer.js';
import { Status } from '../../midi/messages.js';
import { Controller, DRUM_CHANNEL } from '../../song/controllers.js';
import type { Instrument } from '../../song/instrument.js';
import { MELODY_BANK, type PatchAddress, playsDrums, RHYTHM_BANK, VIBRATOR, XG_DRUM_BANK } from '../bank-rules.js';
import type { TrackDraft } from '../draft.js';

/** How a channel is told to change between drums and melody. `any` says it in both the GM2 and the GS way. */
export type RoleSwitch = 'gm2' | 'gs' | 'xg' | 'any';

/** Writes one channel's messages, and remembers what its receiver has been told. */
export class ChannelWriter {
  private bankMsb: number | undefined;
  private bankLsb = 0;
  private program: number | undefined;
  private isRhythmPart: boolean;

  constructor(
    readonly track: TrackDraft,
    readonly channel: number,
    private roleSwitch: RoleSwitch,
  ) {
    this.isRhythmPart = channel === DRUM_CHANNEL;
  }

  reset(roleSwitch: RoleSwitch): void {
    this.bankMsb = this.program = undefined;
    this.bankLsb = 0;
    this.isRhythmPart = this.channel === DRUM_CHANNEL;
    this.roleSwitch = roleSwitch;
  }

  send(tick: number, status: number, data1: number, data2?: number): void {
    this.track.message(tick, status | this.channel, data1, data2);
  }

  /** The note-off is a note-on of velocity 0, which running status makes a byte shorter. */
  note(tick: number, key: number, velocity: number, duration: number): void {
    this.send(tick, Status.NoteOn, key, Math.max(1, velocity));
    this.send(tick + duration, Status.NoteOn, key, 0);
  }

  /** Sends what is needed of bank and program. */
  select(tick: number, { bankMsb, bankLsb, program }: Partial<PatchAddress> & Omit<PatchAddress, 'bankMsb'>): void {
    const changesBank = bankMsb !== undefined && (bankMsb !== this.bankMsb || bankLsb !== this.bankLsb);
    if (changesBank) {
      this.send(tick, Status.Control, Controller.BankMsb, bankMsb);
      this.send(tick, Status.Control, Controller.BankLsb, bankLsb);
      [this.bankMsb, this.bankLsb] = [bankMsb, bankLsb];
    }
    if (changesBank || program !== this.program) this.send(tick, Status.Program, program);
    this.program = program;
  }

  /** Selects the built-in sound that stands for an instrument, changing the channel's role if it must. */
  selectBuiltIn(tick: number, { role, program, bank, effect, zones }: Instrument): void {
    if (role === 'vibrator') return this.select(tick, VIBRATOR);
    const [isDrums, isXg] = [role === 'drums', this.roleSwitch === 'xg'];
    if (isXg && bank && effect !== undefined) {
      return this.select(tick, { bankMsb: bank.msb, bankLsb: bank.lsb, program: effect });
    }
    // The bank of an instrument with sounds of its own meant something only in its file.
    const kept = zones.length === 0 && effect === undefined ? bank : undefined;
    const wanted = { bankMsb: kept?.msb ?? (this.bankMsb === undefined ? undefined : 0), bankLsb: kept?.lsb ?? 0 };
    const suits = (): boolean => playsDrums(wanted.bankMsb, this.isRhythmPart, isXg) === isDrums;
    if (suits()) return this.select(tick, { ...wanted, program });
    if (this.roleSwitch === 'gs' || this.roleSwitch === 'any') this.setRhythmPart(tick, isDrums);
    if (this.roleSwitch === 'gs' && suits()) return this.select(tick, { ...wanted, program });
    const [drumBank, melodyBank] = isXg ? [XG_DRUM_BANK, 0] : [RHYTHM_BANK, MELODY_BANK];
    this.select(tick, { bankMsb: isDrums ? drumBank : melodyBank, bankLsb: 0, program });
  }

  private setRhythmPart(tick: number, isRhythmPart: boolean): void {
    if (isRhythmPart === this.isRhythmPart) return;
    const [address, data] = [gsPartAddress(this.channel, GsPartParameter.UseForRhythm), [Number(isRhythmPart)]];
    this.track.exclusive(tick, encodeExclusive({ type: 'gsParameter', device: GS_DEVICE, address, data }));
    this.isRhythmPart = isRhythmPart;
    this.program = undefined;
  }
}
