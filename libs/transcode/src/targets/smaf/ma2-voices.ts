import {
  chipVoiceOf,
  EventKind,
  eventsOf,
  EventTableBuilder,
  type FmVoice,
  type Instrument,
  keyZone,
  type PlayedNote,
  playedNotes,
  type Song,
} from '#formats';
import { fmDrumVoice, fmProgramVoice } from '#render';
import { presenceOf } from '../../analysis/index.js';
import type { Losses } from '../../codes.js';
import { fmTimbre, timbreDistance } from '../../voices/timbre.js';

const MAX_VOICES = 16;
const COMPARED_KEY = 60;

/** One voice that the song would like, as an instrument of its own. */
interface Wish {
  instrument: Instrument;
  voice: FmVoice;
  notes: PlayedNote[];
}

function wishesOf(song: Song): Wish[] {
  const wishes = new Map<FmVoice | string, Wish>();
  for (const note of playedNotes(song)) {
    const { role, program, keyTracking, drumKey = note.key } = song.instruments[note.instrument];
    const own = chipVoiceOf(song.instruments[note.instrument], note.key, note.velocity);
    const isDrum = role === 'drums';
    const id = own?.kind === 'fm' ? own : `${role} ${isDrum ? drumKey : program}`;
    if (!wishes.has(id)) {
      const voice = typeof id !== 'string' ? id : isDrum ? fmDrumVoice(drumKey) : fmProgramVoice(program);
      const traits = isDrum
        ? { program: 0, drumKey }
        : { program, keyTracking: voice === own ? keyTracking : undefined };
      wishes.set(id, { instrument: { role, ...traits, zones: [keyZone(voice)] }, voice, notes: [] });
    }
    wishes.get(id)?.notes.push(note);
  }
  const presences = new Map([...wishes.values()].map((wish) => [wish, presenceOf(wish.notes)]));
  return [...presences.keys()].sort((a, b) => (presences.get(b) ?? 0) - (presences.get(a) ?? 0));
}

/** For each wish, the one that is granted in its place: itself, or the nearest in sound of its role. */
function grant(wishes: readonly Wish[], room: number): Map<Wish, Wish> {
  if (wishes.length <= room) return new Map(wishes.map((wish) => [wish, wish]));
  const firstOfRoles = wishes.filter(
    (wish, index) => wishes.findIndex((other) => other.instrument.role === wish.instrument.role) === index,
  );
  const kept = [...new Set([...firstOfRoles, ...wishes])].slice(0, room);
  const timbres = wishes.map(({ voice, instrument, notes }) =>
    fmTimbre(voice, instrument.role === 'drums' ? notes[0].key : COMPARED_KEY),
  );
  return new Map(
    wishes.map((wish, index) => {
      const distance = (other: Wish): number =>
        other === wish ? -1 : timbreDistance(timbres[index], timbres[wishes.indexOf(other)]);
      const alike = kept.filter((other) => other.instrument.role === wish.instrument.role);
      return [wish, alike.reduce((nearest, other) => (distance(other) < distance(nearest) ? other : nearest))];
    }),
  );
}

/** Gives every note one of at most 16 FM voices: the file's own, or else that of our General MIDI set. */
export function withMa2Voices(song: Song, losses: Losses): Song {
  const vibrates = song.instruments.some(({ role }) => role === 'vibrator');
  const granted = grant(wishesOf(song), MAX_VOICES - Number(vibrates));
  const kept = [...new Set(granted.values())];
  // A vibrating channel is silent, but the chip wants a voice for it all the same.
  const instruments = [
    ...kept.map(({ instrument }) => instrument),
    { role: 'vibrator' as const, program: 0, zones: [keyZone(fmProgramVoice(0))] },
  ];
  const choices = new Map<number, { instrument: number; key: number }>();
  for (const [wish, given] of granted) {
    if (given !== wish)
      losses.add('smaf-voices-shared', `Sounds beyond the chip's ${MAX_VOICES} play the nearest that it has`);
    const isRetuned = given !== wish && wish.instrument.role === 'drums';
    for (const { row, key } of wish.notes)
      choices.set(row, { instrument: kept.indexOf(given), key: isRetuned ? given.notes[0].key : key });
  }
  const events = new EventTableBuilder(song.events.length);
  const selected = song.parts.map(() => 0);
  let row = 0;
  for (const event of eventsOf(song.events)) {
    const { instrument = kept.length, key = event.data1 } = choices.get(row++) ?? {};
    if (event.kind === EventKind.Note && selected[event.part] !== instrument) {
      events.add(event.tick, EventKind.Instrument, event.part, (selected[event.part] = instrument));
    }
    if (event.kind !== EventKind.Instrument) events.addEvent({ ...event, data1: key });
  }
  return {
    ...song,
    instruments,
    events: events.finish(),
    parts: song.parts.map((part) => ({ ...part, instrument: 0 })),
  };
}
