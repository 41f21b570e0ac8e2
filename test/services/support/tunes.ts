import { zipSync } from 'fflate';
import { writeMidi, type MidiEvent } from 'midi-file';

/** A short SMF that differs for each `seed`, so that no work on it can come from a cache. */
export function tune(seed: number, notes = 12) {
  const events: MidiEvent[] = [
    { deltaTime: 0, type: 'trackName', text: `Tune ${seed}`, meta: true },
    { deltaTime: 0, type: 'programChange', channel: 0, programNumber: (seed % 16) * 5 },
  ];
  for (let index = 0, state = seed; index < notes; index++) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    const note = { channel: 0, noteNumber: 55 + (state >>> 27), velocity: 100 };
    events.push({ deltaTime: 0, type: 'noteOn', ...note }, { deltaTime: 120, type: 'noteOff', ...note });
  }
  events.push({ deltaTime: 0, type: 'endOfTrack', meta: true });
  return Uint8Array.from(writeMidi({ header: { format: 0, numTracks: 1, ticksPerBeat: 480 }, tracks: [events] }));
}

/** `count` tunes from `firstSeed` on, and one file that has to be rejected. */
export function archiveOfTunes(firstSeed: number, count: number) {
  const seeds = Array.from({ length: count }, (_, index) => firstSeed + index);
  const files = Object.fromEntries(seeds.map((seed) => [`${seed}.mid`, tune(seed)]));
  // It ends after its title and before its first note, so that no two archives have the same one.
  const cut = 26 + `Tune ${firstSeed}`.length;
  return zipSync({ ...files, [`cut-${firstSeed}.mid`]: tune(firstSeed).subarray(0, cut) });
}
