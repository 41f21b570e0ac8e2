import {
  type BankPreset,
  DRUM_BANK_MSB,
  type Instrument,
  keyZone,
  MELODIC_BANK_MSB,
  notesOf,
  type PatchAddress,
  pcmWave,
  type SampledVoice,
  type Song,
  type SoundBank,
  type Zone,
} from '#formats';
import { TranscodeError } from '../errors.js';

const PROGRAMS = 128;
/** General MIDI 2 has variations up to 9, and the vibrator is one of them. */
const FIRST_FREE_LSB = 10;

/** Players want a region in every instrument, so one whose notes make no sound gets this. */
export const SILENCE: SampledVoice = {
  kind: 'sampled',
  wave: pcmWave(new Int16Array(16), 8000),
  rootKey: 60,
  exclusiveGroup: 0,
  parameters: {},
  modulators: [],
};

/** A song's own instruments as a bank, and where in it each one is. */
export interface SongBank {
  bank: SoundBank;
  /** By index into `song.instruments`. */
  addresses: Map<number, PatchAddress>;
}

export function hasOwnSound({ zones, zonesOnly }: Instrument): boolean {
  return zones.length > 0 || zonesOnly === true;
}

/**
 * Hands out addresses. Players fall back by program number when a bank is not matched exactly, so no two sounds of a
 * song share a number while there is a free one. Each takes the nearest to its own, for players that lack the bank.
 */
class AddressBook {
  private readonly taken = new Set<string>();
  private shared = 0;

  reserve({ role, program }: Instrument): void {
    this.taken.add(`${role === 'drums'} ${program}`);
  }

  next({ role, program: own }: Instrument): PatchAddress {
    const bankMsb = role === 'drums' ? DRUM_BANK_MSB : MELODIC_BANK_MSB;
    const program = Array.from({ length: PROGRAMS }, (_, candidate) => candidate)
      .filter((candidate) => !this.taken.has(`${role === 'drums'} ${candidate}`))
      .sort((a, b) => Math.abs(a - own) - Math.abs(b - own))
      .at(0);
    if (program !== undefined) {
      this.reserve({ role, program, zones: [] });
      return { bankMsb, bankLsb: 0, program };
    }
    const place = this.shared++;
    const bankLsb = FIRST_FREE_LSB + Math.floor(place / PROGRAMS);
    if (bankLsb >= PROGRAMS)
      throw new TranscodeError('cannot-fit', 'The song has more instruments than a bank can hold');
    return { bankMsb, bankLsb, program: place % PROGRAMS };
  }
}

/** The bank of a baked song. Undefined if the song plays General MIDI only. */
export function bankOf(song: Song): SongBank | undefined {
  const played = [...new Set(notesOf(song).map(({ instrument }) => instrument))];
  const book = new AddressBook();
  for (const index of played) if (!hasOwnSound(song.instruments[index])) book.reserve(song.instruments[index]);
  const own = played.filter((index) => hasOwnSound(song.instruments[index]));
  if (own.length === 0) return undefined;
  const addresses = new Map(own.map((index) => [index, book.next(song.instruments[index])]));
  const presets = [...addresses].map(([index, address]): BankPreset => {
    const { name = '', role, zones } = song.instruments[index];
    const sampled = zones.filter((zone): zone is Zone<SampledVoice> => zone.voice.kind === 'sampled');
    return { name, ...address, drums: role === 'drums', zones: sampled.length > 0 ? sampled : [keyZone(SILENCE)] };
  });
  return { bank: { presets }, addresses };
}
