import { isFormat, smafFormat, smafPlayPlan, type SmafChunk, writeSmaf } from '#formats';
import type { Target } from '../../target.js';
import { writeAudio } from './audio.js';
import { type ChipLimits, MA2, MA3, MA5 } from './chips.js';
import { writeMa2 } from './ma2.js';
import { writeAnySmaf, writeForChip } from './mobile.js';
import { validateAudio, validateSmaf, type Validator, validatorFor } from './rules/validate.js';

export { SMAF_RULES, SMAF_TARGET_LOSSES } from '../../reports/smaf-codes.js';

const [COMPRESSED, UNCOMPRESSED] = [1, 2];

function compressed(chunk: SmafChunk): SmafChunk {
  if (chunk.kind !== 'scoreTrack' || chunk.formatType !== UNCOMPRESSED) return chunk;
  const chunks = chunk.chunks.map((inner) => (inner.kind === 'sequence' ? { ...inner, huffman: {} } : inner));
  return { ...chunk, formatType: COMPRESSED, chunks };
}

/** A file that was made for the chip, and that its loader takes once the CRC is right, stays as it is. */
function profile({ chip }: ChipLimits, validate: Validator, write: Target['write']): Target {
  const repackage: Target['repackage'] = (source, { economy }) => {
    if (!isFormat(source, smafFormat) || source.repaired || smafPlayPlan(source.document).generation !== chip)
      return undefined;
    const findings = [...source.diagnostics, ...validate(source)];
    if (findings.some(({ severity, code }) => severity === 'error' && code !== 'smaf-profile-crc')) return undefined;
    if (findings.some(({ code }) => code === 'smaf-wave-time')) return undefined;
    const { chunks } = source.document;
    return writeSmaf({
      ...source.document,
      crc: 'correct',
      chunks: economy.compress && chip === 'ma3' ? chunks.map(compressed) : chunks,
    });
  };
  return { repackage, validate, write };
}

export const smafTarget: Target = { write: writeAnySmaf, validate: validateSmaf };
export const ma2Target = profile(MA2, validatorFor(MA2), writeMa2);
export const ma3Target = profile(MA3, validatorFor(MA3), (song, context) => writeForChip(song, MA3, context));
export const ma5Target = profile(MA5, validatorFor(MA5), (song, context) => writeForChip(song, MA5, context));
export const smafAudioTarget = profile(MA2, validateAudio, writeAudio);
