import { streamOfKey } from '../smaf/conventions.js';
import { VIBRATOR_PROGRAM } from '../song/instrument.js';

/** The bank select MSBs of GM2, SP-MIDI and Mobile DLS, which set the role of any channel. */
export const RHYTHM_BANK = 0x78;
export const MELODY_BANK = 0x79;
export const XG_DRUM_BANK = 0x7f;
const [XG_EFFECT_BANK, XG_EFFECT_KIT_BANK] = [0x40, 0x7e];
const [FIRST_GM_EFFECT, EFFECT_KIT] = [120, 56];
/** Those of SMFs written for Yamaha's MA-3 and its authoring tool. */
const [CHIP_MELODY_BANK, CHIP_DRUM_BANK] = [0x7c, 0x7d];

/** What selects an instrument. */
export interface PatchAddress {
  bankMsb: number;
  bankLsb: number;
  program: number;
}

/** SP-MIDI's ring vibrator. */
export const VIBRATOR: Readonly<PatchAddress> = { bankMsb: MELODY_BANK, bankLsb: 6, program: VIBRATOR_PROGRAM };

export function isSameAddress(a: PatchAddress, b: PatchAddress): boolean {
  return a.bankMsb === b.bankMsb && a.bankLsb === b.bankLsb && a.program === b.program;
}

/**
 * Whether a channel plays drums. `bankMsb` is undefined until one is selected. `isRhythmPart` is true of channel 10,
 * until a GS or XG message says otherwise.
 */
export function playsDrums(bankMsb: number | undefined, isRhythmPart: boolean, isXg: boolean): boolean {
  if (bankMsb === RHYTHM_BANK || bankMsb === CHIP_DRUM_BANK) return true;
  if (bankMsb === MELODY_BANK || bankMsb === CHIP_MELODY_BANK) return false;
  return isXg && bankMsb !== undefined ? bankMsb >= XG_EFFECT_KIT_BANK : isRhythmPart;
}

/** Whether a key starts one of the chip's streams, whose wave an SMF cannot hold. */
export function startsStream(bankMsb: number | undefined, key: number): boolean {
  return bankMsb === CHIP_DRUM_BANK && streamOfKey(key) !== undefined;
}

/** What stands in for one of XG's sound effects. They lie in rows of 16, in the order of General MIDI's eight. */
export function xgEffectStandIn({ bankMsb, program }: PatchAddress): number | undefined {
  if (bankMsb === XG_EFFECT_BANK) return FIRST_GM_EFFECT + (program >> 4);
  return bankMsb === XG_EFFECT_KIT_BANK ? EFFECT_KIT : undefined;
}
