// Whether the bank, standing in for a chip's built-in sounds, is as loud as the voices that composers put in files.
// Each wild SMAF file's notes on its own voices are played as they are, and again with those voices taken away.
import { register } from 'node:module';
import { eventsOf, eventTableOf, notesOf, readSong } from '#formats';
import { renderPcm } from '#render';
import { loadDefaultBank } from '#render/node';
import { median, percentile } from '../measure.mjs';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

export const slow = true;

const OPTIONS = { rate: 22050, channels: 1, effects: false, trim: true, duration: 8 };
const isOwn = ({ voice }) => voice.kind === 'fm' || !('rom' in voice.source);

async function decibelsOf(song, bank) {
  const [samples] = (await renderPcm(song, { ...OPTIONS, bank })).channels;
  return 10 * Math.log10(samples.reduce((sum, sample) => sum + sample ** 2, 0));
}

/** The song with only the notes of `role` that its own voices play, or nothing if those are few. */
function ownNotesOf(song, role) {
  const hasOwnVoice = ({ instrument, key }) =>
    song.instruments[instrument].zones.some((zone) => key >= zone.keyLow && key <= zone.keyHigh && isOwn(zone));
  const notes = notesOf(song);
  const dropped = new Set(notes.filter((note) => note.role !== role || !hasOwnVoice(note)).map(({ row }) => row));
  if (notes.length - dropped.size < 16 || song.clips.length > 0) return undefined;
  return { ...song, events: eventTableOf([...eventsOf(song.events)].filter((_, row) => !dropped.has(row))) };
}

export default async function* balance() {
  const { corpusFiles } = await import('../../test/support/corpus.ts');
  const bank = await loadDefaultBank();
  const songs = corpusFiles()
    .filter(({ format, origin, expect }) => format === 'smaf' && origin === 'wild' && expect === 'reads')
    .map((file) => readSong(file.read()));
  for (const role of ['melodic', 'drums']) {
    const differences = [];
    for (const song of songs.flatMap((each) => ownNotesOf(each, role) ?? [])) {
      const instruments = song.instruments.map((instrument) => ({ ...instrument, zones: [], zonesOnly: false }));
      differences.push((await decibelsOf({ ...song, instruments }, bank)) - (await decibelsOf(song, bank)));
    }
    const finite = differences.filter(Number.isFinite);
    const quartiles = [0.25, 0.75].map((fraction) => percentile(finite, fraction).toFixed(1)).join(' to ');
    yield {
      work: `Level of stand-ins, ${role}, in ${finite.length} files`,
      against: "the files' own voices",
      ours: `median ${median(finite).toFixed(1)} dB, quartiles ${quartiles}`,
    };
  }
}
