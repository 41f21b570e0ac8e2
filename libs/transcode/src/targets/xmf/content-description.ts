import {
  type ContentDescription,
  fitsEightBits,
  type Note,
  notesOf,
  PLAYBACK_RESOURCES,
  type SampledVoice,
  type Song,
  type Wave,
  type WaveCoding,
  zoneMatches,
} from '#formats';

type Resource = (typeof PLAYBACK_RESOURCES)[number];

const VOICE_RESOURCES = ['gmVoices', 'dlsVoices', 'dlsVoicesWithOptions'] as const;
const [VOICE_GROUP, MEMORY_GROUP] = [0, 2];

/** One voice of the player, taken by a note. */
interface Taken {
  note: Note;
  resource: Resource;
  wave?: Wave;
}

/** The filter and the vibrato LFO are optional in Mobile DLS. */
function needsOptions({ parameters, modulators }: SampledVoice): boolean {
  const modulated = modulators.filter(({ amount }) => amount !== 0).map(({ destination }) => destination);
  return [...Object.keys(parameters), ...modulated].some((name) => /^filter|ToCutoff$|^vibLfoToPitch$/.test(name));
}

function voicesOf(song: Song): Taken[] {
  return notesOf(song).flatMap((note): Taken[] => {
    const { role, zones } = song.instruments[note.instrument];
    if (zones.length === 0) return role === 'vibrator' ? [] : [{ note, resource: 'gmVoices' }];
    return zones.flatMap(({ voice }, index): Taken[] => {
      if (voice.kind !== 'sampled' || !zoneMatches(zones[index], note.key, note.velocity)) return [];
      return [{ note, resource: needsOptions(voice) ? 'dlsVoicesWithOptions' : 'dlsVoices', wave: voice.wave }];
    });
  });
}

/** The most of these voices that are held at once. They must be in order of onset. */
function peakOf(voices: readonly Taken[]): number {
  const ends = Float64Array.from(voices, ({ note }) => Math.max(note.releaseTick, note.tick + 1)).sort();
  let [ended, peak] = [0, 0];
  voices.forEach(({ note }, started) => {
    while (ends[ended] <= note.tick) ended++;
    peak = Math.max(peak, started + 1 - ended);
  });
  return peak;
}

/** What the song needs of a player, for each further channel of its first MIP message. */
export function describeContent(song: Song, coding: WaveCoding): ContentDescription {
  const priorities = song.messages.find((message) => message.type === 'polyphony')?.priorities ?? [];
  const voices = voicesOf(song);
  const kinds = VOICE_RESOURCES.filter((kind) => voices.some(({ resource }) => resource === kind));
  const hasWaves = voices.some(({ wave }) => wave);
  const bytesOf = new Map(
    [...new Set(voices.map(({ wave }) => wave))].map((wave) => [
      wave,
      wave ? wave.frames * (coding === 'pcm16' && !fitsEightBits(wave) ? 2 : 1) : 0,
    ]),
  );
  const rows = priorities.map((_, last) => {
    const parts = new Set(priorities.slice(0, last + 1).map(({ part }) => part));
    const heard = voices.filter(({ note }) => parts.has(note.part));
    const waves = [...new Set(heard.map(({ wave }) => wave))];
    const memory = Math.ceil(waves.reduce((sum, wave) => sum + (bytesOf.get(wave) ?? 0), 0) / 1024);
    const counts = kinds.map((kind) => peakOf(heard.filter(({ resource }) => resource === kind)));
    return hasWaves ? [...counts, memory] : counts;
  });
  const entry = (name: Resource, group: number): ContentDescription['resources'][number] => ({
    resource: { space: 'standard', id: PLAYBACK_RESOURCES.indexOf(name) },
    group,
  });
  const resources = kinds.map((kind) => entry(kind, VOICE_GROUP));
  return { mipIndex: 0, resources: hasWaves ? [...resources, entry('pcmMemory', MEMORY_GROUP)] : resources, rows };
}
