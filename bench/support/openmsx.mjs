// The songs and the bank of Debian's openttd-openmsx and timgm6mb-soundfont, which every synthesizer here can play.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Clock, eventsOf, eventTableOf, readSong, songToSmf, writeSmf } from '#formats';
import { cutAt } from '../../dist/libs/formats/src/song/transforms/timeline.js';

const SONGS = '/usr/share/games/openttd/baseset/openmsx';
export const TIMGM6MB = '/usr/share/sounds/sf2/TimGM6mb.sf2';
export const EXCERPT_SECONDS = 30;

export function openmsxFiles() {
  if (!existsSync(SONGS) || !existsSync(TIMGM6MB)) throw new Error('install openttd-openmsx and timgm6mb-soundfont');
  const names = readdirSync(SONGS).filter((name) => name.endsWith('.mid'));
  return names.sort().map((name) => new Uint8Array(readFileSync(join(SONGS, name))));
}

/** The first 30 s of every fourth song. */
export function openmsxSongs() {
  return openmsxFiles()
    .filter((_, index) => index % 4 === 0)
    .map((file) => readSong(file))
    .map((song) => cutAt(song, Math.round(new Clock(song.timing).tickAt(EXCERPT_SECONDS * 1000))));
}

/** Writes songs as MIDI files in a new temporary folder, which `remove` deletes. */
export function writeSongs(songs) {
  const folder = mkdtempSync(join(tmpdir(), 'carillon-bench-'));
  const files = songs.map((song, index) => {
    const file = join(folder, `${index}.mid`);
    writeFileSync(file, writeSmf(songToSmf(song)));
    return file;
  });
  return { folder, files, remove: () => rmSync(folder, { recursive: true, force: true }) };
}

/** The arguments with which FluidSynth renders a file at 44.1 kHz. Its interpolation is cubic by default. */
export function fluidsynthArguments({ song, output, effects, bank = TIMGM6MB, type = 'raw' }) {
  const switches = effects ? ['-R1', '-C1'] : ['-R0', '-C0'];
  return ['-niq', '-r', '44100', ...switches, '-T', type, '-O', 's16', '-F', output, bank, song];
}

function copiesOf(song, times, change) {
  const events = [...eventsOf(song.events)];
  return eventTableOf(Array.from({ length: times }, (_, copy) => events.map((event) => change(event, copy))).flat());
}

/** A song written out several times in a row. */
export function repeated(song, times) {
  const later = (item, copy) => ({ ...item, tick: item.tick + copy * song.endTick });
  const tempos = Array.from({ length: times }, (_, copy) =>
    song.timing.tempos.map((tempo) => later(tempo, copy)),
  ).flat();
  return {
    ...song,
    timing: { ...song.timing, tempos },
    events: copiesOf(song, times, later),
    endTick: times * song.endTick,
  };
}

/** A song played by several copies of its parts at once. */
export function layered(song, times) {
  const events = copiesOf(song, times, (event, copy) => ({ ...event, part: event.part + copy * song.parts.length }));
  return { ...song, parts: Array.from({ length: times }, () => song.parts).flat(), events };
}
