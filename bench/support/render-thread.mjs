// A thread that renders the openmsx songs to WAV each time it is sent a message.
import { parentPort, workerData } from 'node:worker_threads';
import { streamAudio } from '#render';
import { openSharedBank } from '#render/node';
import { openmsxSongs } from './openmsx.mjs';

const bank = openSharedBank(workerData);
const songs = openmsxSongs();

parentPort.on('message', async () => {
  let bytes = 0;
  for (const song of songs) for await (const piece of await streamAudio(song, { bank })) bytes += piece.length;
  parentPort.postMessage(bytes);
});
