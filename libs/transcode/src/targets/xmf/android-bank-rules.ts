import { type DlsOutline, DRUM_BANK_MSB, MELODIC_BANK_MSB, type PatchAddress, type SoundBank } from '#formats';
import type { Player } from '../../baking/quality.js';
import type { Place } from '../finding-log.js';
import type { Findings } from './findings.js';

const PCM = 1;

export const ANDROID_MOST = { instruments: 256, regions: 2048, articulations: 2048, waves: 1024 } as const;
const MOST_WAVE_BYTES = 2 ** 20;

/** Waves are kept a little below the limit, in case a version counts their headers too. */
export const ANDROID: Player = {
  waveBytes: MOST_WAVE_BYTES - 1024,
  bankBytes: 130_000,
  outputRate: 22050,
  attenuates: false,
  halvesLoops: true,
};

/** A 64-bit Android finds a kit only without its drum flag, and other players only with it. The two share their waves. */
export function withUnflaggedKits(bank: SoundBank): SoundBank {
  const kits = bank.presets.filter(({ drums }) => drums);
  return { ...bank, presets: [...bank.presets, ...kits.map((kit) => ({ ...kit, drums: false }))] };
}

function countsOf(outline: DlsOutline): Record<keyof typeof ANDROID_MOST | 'connections', number> {
  return { ...outline, instruments: outline.instruments.length, waves: outline.waves.length };
}

/** What a bank has too much of, in words. */
function countsPastLimits(outline: DlsOutline): string[] {
  const counts = countsOf(outline);
  return (['instruments', 'regions', 'articulations', 'waves'] as const)
    .filter((name) => counts[name] > ANDROID_MOST[name])
    .map((name) => `${counts[name]} ${name} (Android takes ${ANDROID_MOST[name]})`);
}

function checkCounts(outline: DlsOutline, at: Place, findings: Findings): void {
  for (const name of ['instruments', 'regions', 'waves', 'connections'] as const) {
    if (countsOf(outline)[name] === 0) findings.add('mxmf-bank-structure', at, `The bank has no ${name}`);
  }
  for (const excess of countsPastLimits(outline)) findings.add('mxmf-bank-size', at, `The bank has ${excess}`);
}

/** What Android's synthesizer needs of a bank. Offsets in a packed bank are not the file's, so its node's is given. */
export function checkAndroidBank(outline: DlsOutline, bank: Place, isPacked: boolean, findings: Findings): void {
  const inBank = (what: string, offset: number): Place => ({
    place: `${bank.place}, ${what}`,
    offset: isPacked ? bank.offset : offset,
  });
  checkCounts(outline, bank, findings);
  if (!outline.hasPoolTable) findings.add('mxmf-bank-structure', bank, 'The bank has no pool table');
  for (const offset of outline.conditions) {
    findings.add('mxmf-bank-structure', inBank('cdl chunk', offset), 'The bank has a conditional chunk');
  }
  for (const offset of outline.boosts) {
    findings.add('mxmf-wave-gain', inBank('wsmp chunk', offset), 'The wave is to be played above full scale');
  }
  for (const offset of outline.cuts) {
    findings.add('mxmf-wave-attenuation', inBank('wsmp chunk', offset), 'The region is to be played below full scale');
  }
  for (const offset of outline.loopsToEnd) {
    findings.add('mxmf-wave-loop', inBank('region', offset), 'The wave has no sample after the end of its loop');
  }
  outline.waves.forEach(({ formatTag, channels, bitsPerSample, bytes, offset }, index) => {
    const at = inBank(`wave ${index}`, offset);
    if (formatTag !== PCM || channels !== 1 || (bitsPerSample !== 8 && bitsPerSample !== 16)) {
      const message = `The wave has format ${formatTag}, with ${channels} channels of ${bitsPerSample} bits`;
      findings.add('mxmf-wave-format', at, message);
    }
    if (bytes > MOST_WAVE_BYTES) findings.add('mxmf-bank-size', at, `The wave has ${bytes} bytes`);
  });
  const nameOf = ({ bankMsb, bankLsb, program }: PatchAddress): string => `${bankMsb} ${bankLsb} ${program}`;
  const unflagged = new Set(outline.instruments.filter(({ drums }) => !drums).map(nameOf));
  outline.instruments.forEach((instrument, index) => {
    const [at, { bankMsb }] = [inBank(`instrument ${index}`, instrument.offset), instrument];
    if (!unflagged.has(nameOf(instrument))) findings.add('mxmf-drum-flag', at, 'The kit is there only with the flag');
    if (bankMsb === MELODIC_BANK_MSB || bankMsb === DRUM_BANK_MSB) return;
    findings.add('mxmf-bank-number', at, `The instrument is in bank ${bankMsb}`);
  });
}
