import { bytes, chunk, fmt, hex, list, riff, u16, u32 } from '../../riff/testing/bytes.js';

/** Always three bytes, so that no length depends on its own value. */
export const vlq = (value) => [0x80 | (value >> 14), 0x80 | ((value >> 7) & 0x7f), value & 0x7f];

export function sized(...pieces) {
  const data = bytes(...pieces);
  return bytes(vlq(data.length), data);
}

/** One note of half a second. */
export const smf = (key = 69) =>
  bytes(hex('4D546864 00000006 0000 0001 0060 4D54726B 0000000C 0090'), key, hex('64 6080'), key, hex('00 00FF2F00'));

/** A bank that replaces program 0. */
export const BANK = riff(
  'DLS ',
  chunk('colh', u32(1)),
  list(
    'lins',
    list(
      'ins ',
      chunk('insh', u32(1, 0, 0)),
      list('lrgn', list('rgn ', chunk('rgnh', u16(0, 127, 0, 127, 0, 0)), chunk('wlnk', u32(0, 1, 0)))),
    ),
  ),
  chunk('ptbl', u32(8, 1, 0)),
  list('wvpl', list('wave', fmt(), chunk('data', u16(1, 2, 3, 4)))),
);

export const item = (field, format, ...data) =>
  bytes(typeof field === 'string' ? sized(field) : [0, field], 0, sized(format, ...data));
export const named = (name) => item(1, 0, name);

/** A node whose contents, from the reference type on, are `contents`. */
export function node(contents, { items = 0, metaData = [], unpackers = [] } = {}) {
  const header = bytes(sized(...metaData), sized(unpackers));
  const headerLength = 9 + header.length;
  return bytes(vlq(headerLength + contents.length), vlq(items), vlq(headerLength), header, contents);
}

export const file = (resource, options) => node(bytes(1, resource), options);
export const folder = (nodes, options) => node(bytes(1, ...nodes), { items: nodes.length, ...options });

/** Where the blocks before the tree start, in a file without meta-data types. */
export const FIRST_BLOCK = 20;

export function xmf(root, { version = '1.00', types = [], before = [] } = {}) {
  const start = FIRST_BLOCK + types.length + before.length;
  const length = start + root.length;
  return bytes('XMF_', version, vlq(length), sized(types), vlq(start), vlq(length - 1), before, root);
}
