// From a MIDI file to 16-bit stereo on disk, beside other synthesizers, with the same bank. Nobody's start-up counts.
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { BasicMIDI, SoundBankLoader, SpessaSynthProcessor, SpessaSynthSequencer } from 'spessasynth_core';
import { readSong } from '#formats';
import { streamAudio } from '#render';
import { loadBankFile } from '#render/node';
import { cutAt } from '../../dist/libs/transcode/src/fitting/timeline.js';
import { commandCpuSeconds, cpuSeconds, interleave, isInstalled } from '../measure.mjs';
import { EXCERPT_SECONDS, fluidsynthArguments, openmsxSongs, TIMGM6MB, writeSongs } from '../support/openmsx.mjs';

const RATE = 44100;
const ROUNDS = 3;
const SPESSASYNTH_BLOCK = 128;

async function renderWithCarillon(file, output, options) {
  const descriptor = openSync(output, 'w');
  const stream = await streamAudio(readSong(readFileSync(file)), { ...options, normalize: false });
  for await (const piece of stream) writeSync(descriptor, piece);
  closeSync(descriptor);
}

function arrayBufferOf(file) {
  return new Uint8Array(readFileSync(file)).buffer;
}

/** CPU seconds for the rendering alone, which is not even written out. */
async function spessasynthSeconds(file, bank) {
  const synth = new SpessaSynthProcessor(RATE, { eventsEnabled: false, effectsEnabled: false });
  synth.soundBankManager.addSoundBank(bank, 'main');
  await synth.processorInitialized;
  const sequencer = new SpessaSynthSequencer(synth);
  sequencer.skipToFirstNoteOn = false;
  sequencer.loadNewSongList([BasicMIDI.fromArrayBuffer(arrayBufferOf(file))]);
  sequencer.play();
  const [left, right] = [0, 1].map(() => new Float32Array(EXCERPT_SECONDS * RATE + SPESSASYNTH_BLOCK));
  return cpuSeconds(() => {
    for (let frame = 0; frame < EXCERPT_SECONDS * RATE; frame += SPESSASYNTH_BLOCK) {
      sequencer.processTick();
      synth.process(left, right, frame, SPESSASYNTH_BLOCK);
    }
  });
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
    const spessasynthBank = SoundBankLoader.fromArrayBuffer(arrayBufferOf(TIMGM6MB));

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

    await ours(true)();
    const seconds = await interleave(
      {
        dry: ours(false),
        fluidsynthDry: fluidsynth(false),
        wet: ours(true),
        fluidsynthWet: fluidsynth(true),
        ...(isInstalled('timidity') && { timidity: command('timidity', (song) => timidityArguments(song, output)) }),
        spessasynth: overSongs((file) => spessasynthSeconds(file, spessasynthBank)),
      },
      ROUNDS,
    );

    const speed = (name) => `${Math.round((files.length * EXCERPT_SECONDS) / seconds[name])}x real time`;
    const row = (work, against, us, peer, atLeast) =>
      seconds[peer] === undefined
        ? { work, against, ours: speed(us), peer: 'not installed' }
        : { work, against, ours: speed(us), peer: speed(peer), ratio: seconds[peer] / seconds[us], atLeast };
    yield row('openmsx songs, TimGM6mb, dry', 'FluidSynth, cubic', 'dry', 'fluidsynthDry', 3);
    yield row('The same with reverb and chorus', 'FluidSynth with both', 'wet', 'fluidsynthWet', 3);
    yield row('The same, dry', 'TiMidity', 'dry', 'timidity', 2.5);
    yield row('The same, dry', 'spessasynth_core', 'dry', 'spessasynth', 8);
  } finally {
    remove();
  }
}
