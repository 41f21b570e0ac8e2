import { type Instrument, type Song, songToSmf, withSetupBar, writeSmf } from '#formats';
import type { Losses } from '../../codes.js';
import { TranscodeError } from '../../errors.js';
import type { Target } from '../../target.js';
import { asGeneralMidi, hasAudibleNotes } from './general-midi.js';
import { fitGmLite } from './gm-lite/fit.js';
import { checkGmLite } from './gm-lite/rules.js';
import { hasNoErrors, repackageIfValid } from './plain-targets.js';
import { checkFormat0, checkOnePort, smfValidator } from './smf-rules.js';
import { fitSpMidi } from './sp-midi/fit.js';
import { spMidiFindings } from './sp-midi/rules.js';

const GM2_BANKS = [0x78, 0x79];

function audible(song: Song): Song {
  if (hasAudibleNotes(song)) return song;
  throw new TranscodeError('nothing-to-convert', 'The song has no notes for a handset to play');
}

/** A handset knows the banks of GM2 alone, and may stay silent on any other. */
function withMobileBanks(song: Song, losses: Losses): Song {
  const isForeign = ({ bank }: Instrument): boolean => bank !== undefined && !GM2_BANKS.includes(bank.msb);
  losses.add('variations-dropped', 'Variations play as the standard sounds', song.instruments.filter(isForeign).length);
  return { ...song, instruments: song.instruments.map((one) => (isForeign(one) ? { ...one, bank: undefined } : one)) };
}

const validateGmLite = smfValidator(checkFormat0, checkOnePort, checkGmLite);
const validateSpMidi = smfValidator(checkOnePort, spMidiFindings);

export const gmLiteTarget: Target = {
  repackage: repackageIfValid(validateGmLite, hasNoErrors),
  async write(source, context) {
    const song = audible(await fitGmLite(source, context));
    return writeSmf(withSetupBar(songToSmf(song, { format: 0 }, context.losses)));
  },
  validate: validateGmLite,
};

export const spMidiTarget: Target = {
  // Under a limit of the caller's, the source's own table might still mask channels that now fit.
  repackage: repackageIfValid(validateSpMidi, (findings, _file, { polyphony }) => findings.length === 0 && !polyphony),
  async write(source, context) {
    const general = withMobileBanks(await asGeneralMidi(source, context), context.losses);
    const song = audible(fitSpMidi(general, context, { systemOn: true }));
    return writeSmf(songToSmf(song, { format: 0 }, context.losses));
  },
  validate: validateSpMidi,
};
