import { isFormat, type ParsedFile, type SmafDocument, smafFormat } from '#formats';
import type { Finding } from '../../../target.js';
import { type ChipLimits, MA2 } from '../chips.js';
import { findingsOf } from './findings.js';
import { audioOnlyProblems, contentsInfoProblems, loaderProblems } from './loader-rules.js';
import { playbackProblems } from './playback-rules.js';

export type Validator = (file: ParsedFile) => Finding[];

function ofSmaf(validate: (file: ParsedFile<SmafDocument>) => Finding[]): Validator {
  return (file) => {
    if (isFormat(file, smafFormat)) return validate(file);
    const message = `The file is ${file.format.name.toUpperCase()}`;
    return findingsOf('error', [{ rule: 'smaf-profile-format', message, remedy: 'Convert it to this profile.' }]);
  };
}

/** The format's own rules. The reader's diagnostics cover the rest. */
export const validateSmaf = ofSmaf(({ document }) => findingsOf('error', contentsInfoProblems(document)));

/** What the chip's loader refuses is an error. What it loads but plays wrongly is a warning. */
export function validatorFor(limits: ChipLimits): Validator {
  return ofSmaf((file) => {
    const refusals = findingsOf('error', loaderProblems(file, limits.chip));
    const isForOtherChip = refusals.some(({ code }) => code === 'smaf-profile-generation');
    return isForOtherChip ? refusals : [...refusals, ...findingsOf('warning', playbackProblems(file, limits))];
  });
}

export const validateAudio = ofSmaf((file) =>
  findingsOf('error', [...audioOnlyProblems(file.document), ...loaderProblems(file, MA2.chip)]),
);
