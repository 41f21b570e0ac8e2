import { type BankPreset, type Instrument, type SoundBank, zoneMatches } from '#formats';

/** General MIDI 2 and Mobile DLS keep their melodic sounds here, with variations in the low byte. */
const GM2_MELODIC_MSB = 0x79;

export interface PresetChoice {
  preset: BankPreset;
  /** False where the bank has no such program, and a neighbour stands in. */
  hasProgram: boolean;
}

/** Lower is better: the bank asked for, then the General MIDI bank, then any other. */
function bankDistance({ bankMsb, bankLsb }: BankPreset, { msb, lsb }: NonNullable<Instrument['bank']>): number {
  if (bankMsb === msb && bankLsb === lsb) return 0;
  if (bankLsb !== 0) return 4;
  if (bankMsb === msb) return 1;
  return bankMsb === 0 || bankMsb === GM2_MELODIC_MSB ? 2 : 3;
}

/** Lower is better: the program, then the nearest of its family of eight, then the lowest there is. */
function programDistance(candidate: number, program: number): number {
  return candidate >> 3 === program >> 3 ? Math.abs(candidate - program) : 8 + candidate;
}

/** The preset that a bank plays for a program. There is none only if the bank has no drums, or nothing else. */
export function choosePreset(
  bank: SoundBank,
  drums: boolean,
  program: number,
  variation: Instrument['bank'] = { msb: 0, lsb: 0 },
): PresetChoice | undefined {
  let best: BankPreset | undefined;
  let bestDistance = Infinity;
  for (const preset of bank.presets) {
    if (preset.drums !== drums) continue;
    const distance = programDistance(preset.program, program) * 8 + bankDistance(preset, variation);
    if (distance >= bestDistance) continue;
    best = preset;
    bestDistance = distance;
  }
  // General MIDI has one kit, so any kit is the one that it asks for.
  return best && { preset: best, hasProgram: drums || best.program === program };
}

/** The zones that play a note. A handset plays every melodic key, so those past a preset's range take its nearest. */
export function zonesFor({ zones, drums }: BankPreset, key: number, velocity: number): BankPreset['zones'] {
  const zonesAt = (played: number): BankPreset['zones'] => zones.filter((zone) => zoneMatches(zone, played, velocity));
  const own = zonesAt(key);
  if (own.length > 0 || drums) return own;
  const edges = zones.map(({ keyLow, keyHigh }) => Math.min(Math.max(key, keyLow), keyHigh));
  return zonesAt(edges.sort((a, b) => Math.abs(a - key) - Math.abs(b - key)).at(0) ?? key);
}
