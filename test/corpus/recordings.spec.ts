import { expect, it } from '@jest/globals';
import { recordedSongs, scoreRecording } from '../support/recordings.js';

it.each([
  ['SolidSoda', "the MA-2's key scaling and audio level", 0.938],
  ['BigBoy', 'key scaling by F-number, and pitch in steps', 0.877],
  ['Carousel', 'the order in which slots are reused', 0.925],
  ['OnTheBridge', 'ROM waves as drums and as oscillators', 0.915],
  ['Miyabi', "the MA-5's bend range and levels", 0.924],
  ['FujianLove', "the MA-5's filter", 0.91],
  ['StreamStreeeo', 'stereo streams and filtered noise', 0.928],
])("sounds like Yamaha's recording of %s, which rests on %s", async (name, _, least) => {
  const pair = recordedSongs().find((song) => song.name === name);
  expect(await scoreRecording(pair)).toBeGreaterThanOrEqual(least);
});
