// Both sides turn bytes into a list of every event with its time; neither plays or interprets them.
import { parseMidi } from 'midi-file';
import { readSmf, songToSmf, writeSmf } from '#formats';
import { cpuSeconds, interleave } from '../measure.mjs';
import { openmsxFiles, openmsxSongs, repeated } from '../support/openmsx.mjs';

const PASSES = 20;

function parsing(parse, files, passes = PASSES) {
  return () =>
    cpuSeconds(() => {
      for (let pass = 0; pass < passes; pass++) for (const file of files) parse(file);
    });
}

function rate(files, seconds, passes = PASSES) {
  return (passes * files.reduce((sum, file) => sum + file.length, 0)) / seconds / 1e6;
}

export default async function* smfParsing() {
  const files = openmsxFiles();
  const seconds = await interleave({ ours: parsing(readSmf, files), peer: parsing(parseMidi, files) }, 7);
  yield {
    work: `Parsing ${files.length} openmsx files`,
    against: 'midi-file',
    ours: `${rate(files, seconds.ours).toFixed(0)} MB/s`,
    peer: `${rate(files, seconds.peer).toFixed(0)} MB/s`,
    ratio: seconds.peer / seconds.ours,
    atLeast: 3,
  };

  const [short, long] = [10, 100].map((times) =>
    openmsxSongs().map((song) => writeSmf(songToSmf(repeated(song, times)))),
  );
  const scaled = await interleave({ short: parsing(readSmf, short, 50), long: parsing(readSmf, long, 5) }, 7);
  const [shortRate, longRate] = [rate(short, scaled.short, 50), rate(long, scaled.long, 5)];
  yield {
    work: 'Parsing time for each byte, at ten times the size',
    against: 'the same songs at one time',
    ours: `${longRate.toFixed(0)} MB/s`,
    peer: `${shortRate.toFixed(0)} MB/s`,
    ratio: shortRate / longRate,
    atMost: 1.25,
  };
}
