import { createRmid, dlsFormat, rmidFormat, type Song, withTracksFirst } from '#formats';
import { asPlayed } from '../../fitting/index.js';
import type { Target } from '../../target.js';
import { validatorOf } from './findings.js';
import { repackagerOf } from './repackage.js';
import { baked, containerMetadata, onOnePort, type Sequence, sequenceOf } from './sequence.js';

function pack({ smf, dls }: Sequence, song: Song): Uint8Array {
  return rmidFormat.write(createRmid({ smf, bank: dls && dlsFormat.write(dls), metadata: containerMetadata(song) }));
}

const validate = validatorOf(rmidFormat, ({ document }, findings) => {
  const { format, offset } = document.smf.header;
  if (format > 1) findings.add('rmid-smf-format', { place: 'the SMF header', offset }, `The SMF has format ${format}`);
});

/** RIFF MIDI, with the song's own sounds in a DLS bank. */
export const rmidTarget: Target = {
  validate,
  repackage: repackagerOf(validate, (smf, { song }) => pack({ smf: withTracksFirst(smf).smf }, song)),
  async write(song, context) {
    const fitted = onOnePort(await baked(asPlayed(song, context.losses), context), context);
    return pack(sequenceOf(fitted, { format: context.economy.compress ? 0 : 1, singlePort: true }, context), song);
  },
};
