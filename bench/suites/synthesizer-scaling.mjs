// How the cost of rendering grows with length and voices, and how it spreads over threads. Run it on an idle machine.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { streamAudio, Synthesizer } from '#render';
import { loadBankFile, shareBank } from '#render/node';
import { cpuSeconds, interleave, wallSeconds } from '../measure.mjs';
import { fluidsynthArguments, layered, openmsxSongs, repeated, TIMGM6MB, writeSongs } from '../support/openmsx.mjs';

/** Ten times the work may take this many times as long, and this many times the memory. */
const LINEAR = 11;
const FLAT = 1.1;

const milliseconds = (seconds) => `${Math.round(seconds * 1000)} ms`;

async function tenfold(work, render, song, tenTimes) {
  await render(song);
  const { one, ten } = await interleave({
    one: () => cpuSeconds(() => render(song)),
    ten: () => cpuSeconds(() => render(tenTimes)),
  });
  return { work, against: 'once', ours: milliseconds(ten), peer: milliseconds(one), ratio: ten / one, atMost: LINEAR };
}

/** Normalizing keeps up to 95 s of audio between its two passes, so both lengths are beyond that. */
async function memory() {
  const script = fileURLToPath(new URL('../support/render-memory.mjs', import.meta.url));
  const peakAt = (times) => () => JSON.parse(execFileSync(process.execPath, [script, `${times}`])).mebibytes;
  const { short, long } = await interleave({ short: peakAt(4), long: peakAt(40) });
  const [ours, peer] = [long, short].map((mebibytes) => `${Math.round(mebibytes)} MiB`);
  return {
    work: 'Peak memory, 20 minutes to WAV',
    against: '2 minutes',
    ours,
    peer,
    ratio: long / short,
    atMost: FLAT,
  };
}

/** Cores that share hardware give no program twice the speed, so two FluidSynth processes show what this machine can. */
async function* threads(song) {
  const { files, remove } = writeSongs([repeated(song, 4)]);
  const fluidsynth = () =>
    promisify(execFile)('fluidsynth', fluidsynthArguments({ song: files[0], output: '/dev/null' }));
  const workerData = await shareBank();
  const script = new URL('../support/render-thread.mjs', import.meta.url);
  const workers = [0, 1].map(() => new Worker(script, { workerData }));
  const renderOn = (worker) => {
    worker.postMessage('render');
    return once(worker, 'message');
  };
  try {
    for (let round = 0; round < 3; round++) await Promise.all(workers.map(renderOn));
    const { one, two, peerOne, peerTwo } = await interleave(
      {
        one: () => wallSeconds(() => renderOn(workers[0]).then(() => renderOn(workers[0]))),
        two: () => wallSeconds(() => Promise.all(workers.map(renderOn))),
        peerOne: () => wallSeconds(() => fluidsynth().then(fluidsynth)),
        peerTwo: () => wallSeconds(() => Promise.all([fluidsynth(), fluidsynth()])),
      },
      9,
    );
    const row = (work, against, together, inTurn) => ({
      work,
      against,
      ours: milliseconds(together),
      peer: milliseconds(inTurn),
      ratio: inTurn / together,
    });
    yield { ...row('Two threads on one shared bank, wall time', 'one thread', two, one), atLeast: 1.8 };
    yield row('For scale: two FluidSynth processes at once', 'one after the other', peerTwo, peerOne);
  } finally {
    remove();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

export default async function* scaling() {
  const [song] = openmsxSongs();
  const bank = await loadBankFile(TIMGM6MB);
  const toWav = async (played) => {
    for await (const piece of await streamAudio(played, { bank, normalize: false })) void piece;
  };
  // With the limit on notes lifted, since stealing would hide the growth.
  const synthesize = async (played) => {
    const synthesizer = await Synthesizer.create(played, { bank, sampleRate: 44100, polyphony: 1024 });
    while (synthesizer.render());
  };
  yield await tenfold('A song ten times as long', toWav, song, repeated(song, 10));
  yield await memory();
  yield await tenfold('A song with ten times the voices', synthesize, song, layered(song, 10));
  yield* threads(song);
}
