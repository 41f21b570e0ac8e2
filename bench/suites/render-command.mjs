// A whole process for one 30 s MIDI file to WAV, start-up included, with each program's default effects.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { commandCpuSeconds, interleave, isInstalled } from '../measure.mjs';
import { fluidsynthArguments, openmsxSongs, TIMGM6MB, writeSongs } from '../support/openmsx.mjs';

const CARILLON = fileURLToPath(new URL('../../bin/carillon.js', import.meta.url));

export default async function* renderCommand() {
  if (!isInstalled('fluidsynth')) throw new Error('install fluidsynth');
  const { folder, files, remove } = writeSongs(openmsxSongs());
  try {
    const output = join(folder, 'output.wav');
    const perSong = (command, argumentsFor) => () =>
      files.reduce((total, song) => total + commandCpuSeconds(command, argumentsFor(song)), 0) / files.length;
    const carillon = (...flags) =>
      perSong(process.execPath, (song) => [CARILLON, 'render', song, '-o', output, ...flags]);
    const contenders = {
      sameBank: carillon('--bank', TIMGM6MB),
      defaultBank: carillon(),
      fluidsynth: perSong('fluidsynth', (song) => fluidsynthArguments({ song, output, effects: true, type: 'wav' })),
    };
    // Fills the cache of decoded waves.
    contenders.defaultBank();
    const seconds = await interleave(contenders, 3);
    const row = (work, ours) => ({
      work,
      against: 'the `fluidsynth` command, TimGM6mb',
      ours: `${Math.round(ours * 1000)} ms`,
      peer: `${Math.round(seconds.fluidsynth * 1000)} ms`,
      ratio: seconds.fluidsynth / ours,
      atLeast: 1,
    });
    yield row('`carillon render`, 30 s to WAV, TimGM6mb', seconds.sameBank);
    yield row('The same with the default bank, cached', seconds.defaultBank);
  } finally {
    remove();
  }
}
