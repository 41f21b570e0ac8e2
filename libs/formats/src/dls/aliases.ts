import type { RiffChunk } from '../riff/chunks.js';
import type { BankPreset } from '../song/index.js';
import { readerOn } from './chunks.js';

const KEYS = 128;
const ALIAS_BYTES = 8;

type Address = Pick<BankPreset, 'bankMsb' | 'bankLsb' | 'program'>;

/** Beatnik's `pgal` chunk, in no specification: further drum keys and programs that play the bank's sounds. */
export type Aliases = { drumKeys: number[]; programs: { alias: Address; plays: Address }[] };

export function readAliases(chunk: RiffChunk): Aliases {
  const reader = readerOn(chunk);
  // Later versions start with four bytes of their own.
  if (chunk.data.length % ALIAS_BYTES === 0) reader.skip(4);
  const drumKeys = Array.from(reader.bytes(KEYS), (key) => key & 0x7f);
  const length = Math.min(reader.u32le(), Math.floor(reader.remaining / ALIAS_BYTES), KEYS * KEYS);
  const address = (): Address => {
    const bank = reader.u16le();
    return { bankMsb: (bank >> 7) & 0x7f, bankLsb: bank & 0x7f, program: reader.u16le() & 0x7f };
  };
  return { drumKeys, programs: Array.from({ length }, () => ({ alias: address(), plays: address() })) };
}

function withDrumAliases(kit: BankPreset, drumKeys: readonly number[]): BankPreset {
  const zoneAt = (key: number): BankPreset['zones'] =>
    [kit.zones.find(({ keyLow, keyHigh }) => key >= keyLow && key <= keyHigh) ?? []].flat();
  const added = drumKeys.flatMap((played, key) =>
    zoneAt(key).length > 0
      ? []
      : zoneAt(played).map((zone) => ({
          ...zone,
          keyLow: key,
          keyHigh: key,
          voice: { ...zone.voice, fixedKey: played },
        })),
  );
  return { ...kit, zones: [...kit.zones, ...added] };
}

/** The presets and their aliases. An alias never replaces a sound that the bank has. */
export function withAliases(presets: readonly BankPreset[], { drumKeys, programs }: Aliases): BankPreset[] {
  const nameOf = ({ bankMsb, bankLsb, program }: Address): string => `${bankMsb} ${bankLsb} ${program}`;
  const melodic = new Map(presets.filter(({ drums }) => !drums).map((preset) => [nameOf(preset), preset]));
  const added = programs.flatMap(({ alias, plays }) => {
    const preset = melodic.get(nameOf(plays));
    return preset && !melodic.has(nameOf(alias)) ? [{ ...preset, ...alias }] : [];
  });
  const kit = presets.find(({ drums }) => drums);
  return [...presets.map((preset) => (preset === kit ? withDrumAliases(kit, drumKeys) : preset)), ...added];
}
