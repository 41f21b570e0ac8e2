// The effects a frame at a time, with each delay line as the whole of its past.

const DIFFUSION = 0.6;

/** The sign of an entry in Sylvester's Hadamard matrix. */
function hadamard(row, column) {
  const shared = row & column;
  return (shared ^ (shared >> 1) ^ (shared >> 2)) & 1 ? -1 : 1;
}

function ago({ past }, frames) {
  return past[past.length - frames] ?? 0;
}

/** An `EffectsKernel` that works on `buses`. */
export function referenceEffects({ left, right, reverb, chorus }) {
  const lines = [];
  const diffusers = [];
  const chorusPast = [];
  let reverbLevel;

  function reverberate(frame) {
    let input = reverb[frame];
    for (const diffuser of diffusers) {
      const delayed = ago(diffuser, diffuser.delay);
      const fed = input + DIFFUSION * delayed;
      diffuser.past.push(fed);
      input = delayed - DIFFUSION * fed;
    }
    const outputs = lines.map((line) => line.gain * ago(line, line.delay) + line.laterGain * ago(line, line.delay + 1));
    const mixed = lines.map((_, row) =>
      outputs.reduce((sum, output, column) => sum + hadamard(row, column) * output, 0),
    );
    lines.forEach((line, row) => line.past.push(mixed[row] + input));
    left[frame] += reverbLevel * mixed[1];
    right[frame] += reverbLevel * mixed[2];
  }

  return {
    prepareReverb(_longestLine, _longestDiffuser, level) {
      reverbLevel = level;
    },
    setReverbLine(line, delay, gain, laterGain) {
      lines[line] = { delay, gain, laterGain, past: [] };
    },
    setReverbDiffuser(diffuser, delay) {
      diffusers[diffuser] = { delay, past: [] };
    },
    renderReverb() {
      for (let frame = 0; frame < reverb.length; frame++) reverberate(frame);
    },
    prepareChorus() {},
    feedChorus() {
      chorusPast.push(...chorus);
    },
    renderChorusTap(toRight, from, to, level) {
      for (let frame = 0; frame < chorus.length; frame++) {
        const position = chorusPast.length - chorus.length + frame - (from + ((to - from) * frame) / chorus.length);
        const index = Math.floor(position);
        const [before, after] = [chorusPast[index] ?? 0, chorusPast[index + 1] ?? 0];
        (toRight ? right : left)[frame] += level * (before + (after - before) * (position - index));
      }
    },
  };
}
