// From a MIDI file to 16-bit stereo on disk, beside other synthesizers, with the same bank. Nobody's start-up counts.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSong } from '#formats';
import { streamAudio } from '#render';
import { loadBankFile } from '#render/node';
import { cutAt } from '../../dist/libs/formats/src/song/transforms/timeline.js';
import { commandCpuSeconds, cpuSeconds, interleave, isInstalled } from '../measure.mjs';
import { EXCERPT_SECONDS, fluidsynthArguments, openmsxSongs, TIMGM6MB, writeSongs } from '../support/openmsx.mjs';

const RATE = 44100;
const ROUNDS = 9;
/** The optimizing compiler is at work for about this many passes over the songs. */
const WARM_UP_PASSES = 3;
const SPESSASYNTH = fileURLToPath(new URL('../support/spessasynth-time.mjs', import.meta.url));

async function renderWithCarillon(file, output, options) {
  const descriptor = openSync(output, 'w');
  const stream = await streamAudio(readSong(readFileSync(file)), { ...options, normalize: false });
  for await (const piece of stream) writeSync(descriptor, piece);
  closeSync(descriptor);
}

function spessasynthSeconds(files) {
  return Number(execFileSync(process.execPath, [SPESSASYNTH, ...files]));
}

function timidityArguments(song, output) {
  const dry = ['-EFreverb=d', '-EFchorus=d', '-EFdelay=d'];
  const whole = ['--preserve-silence', '--no-polyphony-reduction'];
  return ['-c', '/etc/timidity/timgm6mb.cfg', '-Or1slS', '-s', `${RATE}`, ...whole, ...dry, '-o', output, song];
}

export default async function* synthesizer() {
  if (!isInstalled('fluidsynth')) throw new Error('install fluidsynth');
  const songs = openmsxSongs();
  const { folder, files: written, remove } = writeSongs([cutAt(songs[0], 1), ...songs]);
  try {
    const [empty, ...files] = written;
    const output = join(folder, 'output');
    const bank = await loadBankFile(TIMGM6MB);

    const overSongs = (seconds) => async () => {
      let total = 0;
      for (const file of files) total += await seconds(file);
      return total;
    };
    const ours = (effects) =>
      overSongs((file) => cpuSeconds(() => renderWithCarillon(file, output, { bank, effects })));
    const command = (name, argumentsFor) =>
      overSongs((file) => commandCpuSeconds(name, argumentsFor(file)) - commandCpuSeconds(name, argumentsFor(empty)));
    const fluidsynth = (effects) => command('fluidsynth', (song) => fluidsynthArguments({ song, output, effects }));

    for (let pass = 0; pass < WARM_UP_PASSES; pass++) for (const effects of [false, true]) await ours(effects)();
    const seconds = await interleave(
      {
        dry: ours(false),
        fluidsynthDry: fluidsynth(false),
        wet: ours(true),
        fluidsynthWet: fluidsynth(true),
        ...(isInstalled('timidity') && { timidity: command('timidity', (song) => timidityArguments(song, output)) }),
        spessasynth: () => spessasynthSeconds(files),
      },
      ROUNDS,
    );

    const speed = (name) => `${Math.round((files.length * EXCERPT_SECONDS) / seconds[name])}x real time`;
    const row = (work, against, us, peer, atLeast) =>
      seconds[peer] === undefined
        ? { work, against, ours: speed(us), peer: 'not installed' }
        : { work, against, ours: speed(us), peer: speed(peer), ratio: seconds[peer] / seconds[us], atLeast };
    yield row('openmsx songs, TimGM6mb, dry', 'FluidSynth, cubic', 'dry', 'fluidsynthDry', 5);
    yield row('The same with reverb and chorus', 'FluidSynth with both', 'wet', 'fluidsynthWet', 5.5);
    yield row('The same, dry', 'TiMidity', 'dry', 'timidity', 2.5);
    yield row('The same, dry', 'spessasynth_core', 'dry', 'spessasynth', 6);
  } finally {
    remove();
  }
}
