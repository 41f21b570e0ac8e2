import { ByteReader, tagAt } from '../core/byte-reader.js';
import { FormatError } from '../core/errors.js';
import type { WrapperContext } from './codes.js';
import type { Contents, Wrapper } from './wrapper.js';

const FIRST_RESOURCE = 12;
const ENCRYPTED = ['ecmi', 'emid', 'esnd'];

/** Each resource's type, and a reader at its id. */
function* resourcesOf(bytes: Uint8Array): Generator<[type: string, ByteReader]> {
  for (let at = FIRST_RESOURCE; at + 8 <= bytes.length;) {
    const reader = new ByteReader(bytes.subarray(at), at);
    const next = reader.u32be();
    yield [reader.tag(), reader];
    if (next < at + 8) return;
    at = next;
  }
}

function dataOf(resource: ByteReader): Uint8Array {
  resource.skip(4);
  resource.skip(resource.u8());
  return resource.bytes(resource.u32be());
}

function open(bytes: Uint8Array, { diagnostics }: WrapperContext): Contents {
  let music: ByteReader | undefined;
  let [songs, instruments] = [0, 0];
  for (const [type, resource] of resourcesOf(bytes)) {
    if (ENCRYPTED.includes(type)) {
      throw new FormatError(
        'protected',
        `The file is Beatnik RMF, and its ${type === 'esnd' ? 'samples are' : 'music is'} encrypted`,
        resource.baseOffset,
      );
    }
    if (type === 'INST') instruments++;
    if (type.toLowerCase() === 'midi') [music, songs] = [resource, songs + 1];
  }
  const smf = music && songs === 1 ? dataOf(music) : undefined;
  if (!smf || tagAt(smf, 0) !== 'MThd')
    throw new FormatError('unsupported', 'The file is Beatnik RMF, and holds no single plain MIDI file', 0);
  if (instruments > 0)
    diagnostics.report('warning', 'rmf-sounds-ignored', 0, `${instruments} instruments are not read`);
  return { bytes: smf };
}

/** Beatnik's Rich Music Format. Its music is nearly always encrypted; where it is not, it is an SMF. */
export const rmf: Wrapper = { name: 'rmf', recognises: (bytes) => tagAt(bytes, 0) === 'IREZ', open };
