// Prints the CPU seconds that spessasynth_core, once warm, takes over the files given. It has a process of its own, so
// that whoever runs next does not pay for collecting its garbage.
import { readFileSync } from 'node:fs';
import { BasicMIDI, SoundBankLoader, SpessaSynthProcessor, SpessaSynthSequencer } from 'spessasynth_core';
import { cpuSeconds } from '../measure.mjs';
import { EXCERPT_SECONDS, TIMGM6MB } from './openmsx.mjs';

const RATE = 44100;
const SPESSASYNTH_BLOCK = 128;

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

const bank = SoundBankLoader.fromArrayBuffer(arrayBufferOf(TIMGM6MB));

async function secondsForAll() {
  let total = 0;
  for (const file of process.argv.slice(2)) total += await spessasynthSeconds(file, bank);
  return total;
}

await secondsForAll();
console.log(await secondsForAll());
