// Prints the MB/s of one SMF parser, once warm: `node parse-rate.mjs PARSER [TIMES]`. With TIMES, the songs are
// excerpts written out that many times.
import { parseMidi } from 'midi-file';
import { readSmf, songToSmf, writeSmf } from '#formats';
import { cpuSeconds } from '../measure.mjs';
import { openmsxFiles, openmsxSongs, repeated } from './openmsx.mjs';

const BYTES_TO_PARSE = 100e6;

const [parser, times] = process.argv.slice(2);
const parse = { ours: readSmf, 'midi-file': parseMidi }[parser];
const files = times ? openmsxSongs().map((song) => writeSmf(songToSmf(repeated(song, Number(times))))) : openmsxFiles();

function parseAll() {
  for (let done = 0, index = 0; done < BYTES_TO_PARSE; done += files[index++ % files.length].length) {
    parse(files[index % files.length]);
  }
}

parseAll();
console.log(BYTES_TO_PARSE / 1e6 / (await cpuSeconds(parseAll)));
