// How near our rendering of SMAF songs is to Yamaha's recordings of them. `EACH=1` lists every song.
import { register } from 'node:module';
import { median } from '../measure.mjs';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

const TARGETS = { median: 0.905, worst: 0.86 };
const against = "Yamaha's recordings";

export default async function* recordings() {
  const { recordedSongs, scoreRecording } = await import('../../test/support/recordings.ts');
  const songs = [];
  for (const pair of recordedSongs()) {
    const score = await scoreRecording(pair);
    songs.push({ ...pair, score });
    if (process.env.EACH) yield { work: `Fidelity of ${pair.name}, ${pair.chip}`, against, ours: score.toFixed(3) };
  }
  const figuresOf = (some) => {
    const scores = some.map(({ score }) => score);
    return { median: median(scores), worst: Math.min(...scores) };
  };
  const chips = [...new Set(songs.map(({ chip }) => chip))].sort();
  const groups = {
    ...Object.fromEntries(chips.map((name) => [name.toUpperCase(), songs.filter(({ chip }) => chip === name)])),
    'set-aside': songs.filter(({ setAside }) => setAside),
  };
  for (const [name, some] of Object.entries(groups)) {
    const { median, worst } = figuresOf(some);
    const ours = `median ${median.toFixed(3)}, worst ${worst.toFixed(3)}`;
    yield { work: `Fidelity of ${some.length} ${name} songs`, against, ours };
  }
  for (const [figure, score] of Object.entries(figuresOf(songs))) {
    const work = `Fidelity of all ${songs.length} songs, ${figure}`;
    yield { work, against, ours: score.toFixed(3), peer: 1, ratio: score, atLeast: TARGETS[figure] };
  }
}
