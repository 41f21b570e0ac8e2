import { type DlsOutline, DRUM_BANK_MSB, MELODIC_BANK_MSB } from '#formats';
import type { Findings, Place } from './findings.js';

const PCM = 1;

export const ANDROID_LIMITS = { instruments: 256, regions: 2048, articulations: 2048, waves: 1024 } as const;
export const ANDROID_WAVE_BYTES = 2 ** 20;

function checkCounts(outline: DlsOutline, at: Place, findings: Findings): void {
  const counts = { ...outline, instruments: outline.instruments.length, waves: outline.waves.length };
  for (const name of ['instruments', 'regions', 'waves', 'connections'] as const) {
    if (counts[name] === 0) findings.error('mxmf-bank-structure', at, `The bank has no ${name}`);
  }
  for (const name of ['instruments', 'regions', 'articulations', 'waves'] as const) {
    if (counts[name] <= ANDROID_LIMITS[name]) continue;
    findings.error('mxmf-bank-size', at, `The bank has ${counts[name]} ${name}`);
  }
}

/** What Android's synthesizer needs of a bank. Offsets in a packed bank are not the file's, so its node's is given. */
export function checkAndroidBank(outline: DlsOutline, bank: Place, isPacked: boolean, findings: Findings): void {
  const inBank = (what: string, offset: number): Place => ({
    place: `${bank.place}, ${what}`,
    offset: isPacked ? bank.offset : offset,
  });
  checkCounts(outline, bank, findings);
  if (!outline.hasPoolTable) findings.error('mxmf-bank-structure', bank, 'The bank has no pool table');
  for (const offset of outline.conditions) {
    findings.error('mxmf-bank-structure', inBank('cdl chunk', offset), 'The bank has a conditional chunk');
  }
  for (const offset of outline.boosts) {
    findings.warning('mxmf-wave-gain', inBank('wsmp chunk', offset), 'The wave is to be played above full scale');
  }
  outline.waves.forEach(({ formatTag, channels, bitsPerSample, bytes, offset }, index) => {
    const at = inBank(`wave ${index}`, offset);
    if (formatTag !== PCM || channels !== 1 || (bitsPerSample !== 8 && bitsPerSample !== 16)) {
      const message = `The wave has format ${formatTag}, with ${channels} channels of ${bitsPerSample} bits`;
      findings.error('mxmf-wave-format', at, message);
    }
    if (bytes > ANDROID_WAVE_BYTES) findings.error('mxmf-bank-size', at, `The wave has ${bytes} bytes`);
  });
  outline.instruments.forEach(({ bankMsb, offset }, index) => {
    if (bankMsb === MELODIC_BANK_MSB || bankMsb === DRUM_BANK_MSB) return;
    findings.warning('mxmf-bank-number', inBank(`instrument ${index}`, offset), `The instrument is in bank ${bankMsb}`);
  });
}
