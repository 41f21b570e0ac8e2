// Renders a song as many times over as its argument says, as one normalized WAV, and prints the peak memory in MiB.
import { readFileSync } from 'node:fs';
import { streamAudio } from '#render';
import { loadBankFile } from '#render/node';
import { openmsxSongs, repeated, TIMGM6MB } from './openmsx.mjs';

const song = repeated(openmsxSongs()[0], Number(process.argv[2]));
const stream = await streamAudio(song, { bank: await loadBankFile(TIMGM6MB), maxDuration: 3600 });
let bytes = 0;
for await (const piece of stream) bytes += piece.length;
// Not `maxRSS`, which starts at the peak of the parent process. Linux only.
const peakKibibytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
console.log(JSON.stringify({ bytes, mebibytes: peakKibibytes / 1024 }));
