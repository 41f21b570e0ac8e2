/** Values at which lengths, counts and status bytes change their meaning. */
const EDGES = [
  [0],
  [0x7f],
  [0x80],
  [0xf0],
  [0xf7],
  [0xff],
  [0, 0, 0, 0],
  [0x7f, 0xff, 0xff, 0xff],
  [0xff, 0xff, 0xff, 0x7f],
  [0xff, 0xff, 0xff, 0xff],
];
const HEADER_BYTES = 400;

/** Gives whole numbers below a bound, the same ones for the same seed. */
function randomSource(seed) {
  let state = seed >>> 0;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32) * bound);
  };
}

function spliced(bytes, at, removed, inserted) {
  return Buffer.concat([bytes.subarray(0, at), Uint8Array.from(inserted), bytes.subarray(at + removed)]);
}

const MUTATIONS = [
  ({ bytes, at, below }) => spliced(bytes, at, 1, [bytes[at] ^ (1 << below(8))]),
  ({ bytes, at, below }) => spliced(bytes, at, 1, [below(256)]),
  ({ bytes, at, below }) => spliced(bytes, at, 1, [bytes[at] + below(9) - 4]),
  ({ bytes, at, edge }) => spliced(bytes, at, edge.length, edge),
  ({ bytes, at, edge }) => spliced(bytes, at, 0, edge),
  ({ bytes, at, below }) => spliced(bytes, at, 1 + below(32), []),
  ({ bytes, at, foreign }) => spliced(bytes, at, foreign.length, foreign),
  ({ bytes, below }) => bytes.subarray(0, below(bytes.length)),
];

/** A copy of `original` with a few faults. Half of them fall near the start, and some near the end, where structure is dense. */
export function mutate(original, donors, seed) {
  const below = randomSource(seed);
  let bytes = original;
  for (let count = 1 + below(4); count > 0; count--) {
    const near = below(Math.min(HEADER_BYTES, bytes.length));
    const at = [near, near, Math.max(0, bytes.length - 1 - near), below(bytes.length)][below(4)];
    const donor = donors[below(donors.length)];
    const from = below(Math.min(donor.length, 4 * HEADER_BYTES));
    const foreign = donor.subarray(from, from + 1 + below(64));
    bytes = MUTATIONS[below(MUTATIONS.length)]({ bytes, at, below, foreign, edge: EDGES[below(EDGES.length)] });
  }
  return Uint8Array.from(bytes);
}
