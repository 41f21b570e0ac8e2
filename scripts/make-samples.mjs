// Writes samples/ from the scores in scripts/samples.
import { join } from 'node:path';
import { convertSong } from '#transcode';
import { root, writeOutput } from './build/files.mjs';
import { greensleeves, odeToJoy, sakura, westminsterQuarters } from './samples/tunes.mjs';

const SAMPLES = [
  ['ode-to-joy.mid', odeToJoy, 'smf'],
  ['greensleeves.mmf', greensleeves, 'smaf-ma3'],
  ['westminster-quarters.mxmf', westminsterQuarters, 'mxmf'],
  ['sakura.mid', sakura, 'xf'],
];

for (const [name, song, target] of SAMPLES) {
  const { bytes } = await convertSong(song, target);
  writeOutput(join(root, 'samples', name), bytes);
  console.log(`${name}: ${bytes.length} bytes`);
}
