import { tagAt } from '../core/byte-reader.js';
import { FormatError } from '../core/errors.js';
import type { Wrapper } from './wrapper.js';

/** Qualcomm's CMX is named and not opened: with no real file to check a reader on, it would only guess. */
export const cmx: Wrapper = {
  name: 'cmx',
  recognises: (bytes) => tagAt(bytes, 0) === 'cmid',
  open() {
    throw new FormatError('unsupported', "The file is Qualcomm's CMX (PMD), which is not supported", 0);
  },
};
