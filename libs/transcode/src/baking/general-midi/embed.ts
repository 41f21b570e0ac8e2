import {
  cached,
  DRUM_GROUPS,
  fitsEightBits,
  keyZone,
  MidiController,
  type SampledVoice,
  type Song,
  type SoundBank,
  sumOf,
  type Zone,
} from '#formats';
import { BankPlayer } from '#render';
import type { BakingLosses } from '../../reports/baking-codes.js';
import { attenuationOf, envelopeParameters, FULL_PAN, FULL_SEND, placement } from '../articulation.js';
import { hasOwnSound, SILENCE } from '../bank.js';
import type { Quality } from '../quality.js';
import type { Recording } from '../recording.js';
import { instrumentUses, type InstrumentUse, soundingNotes } from '../usage.js';
import { type BankSound, keysBySound, listenTo } from './bank-sounds.js';
import { type BankTake, recordTake } from './bank-takes.js';
import { chooseTakes } from './choose-takes.js';

const PLAYING_RATE = 44100;
const HIGHEST_RATE = 32000;
/** The most instruments that are recorded, and the seconds that are kept of one sound, and of all. They bound the work. */
const MOST_INSTRUMENTS = 192;
const SECONDS = { one: 3, all: 400 };
/** However much the song's own sounds take, the bank's get this share of the bytes. */
const LEAST_SHARE = 0.25;
/** More would take long to choose, and gain little. */
const MOST_BYTES = 260_000;
const MOST_GROUPS = 15;
/** Stands for all that a General MIDI instrument plays, so that its keys are counted as those of a zone are. */
const WHOLE = keyZone(SILENCE);

const voicesOf = (song: Song): SampledVoice[] =>
  song.instruments.flatMap(({ zones }) => zones.flatMap(({ voice }) => (voice.kind === 'sampled' ? [voice] : [])));

function bytesLeft(song: Song, { bankBytes }: Quality): number {
  const waves = [...new Set(voicesOf(song).map(({ wave }) => wave))];
  const taken = sumOf(waves, (wave) => wave.frames * (fitsEightBits(wave) ? 1 : 2));
  return Math.min(MOST_BYTES, Math.max(LEAST_SHARE * bankBytes, bankBytes - taken));
}

/** The General MIDI instruments that sound, the most played first. */
function usesOf(song: Song): [index: number, use: InstrumentUse][] {
  const notes = soundingNotes(song).filter(({ instrument }) => !hasOwnSound(song.instruments[instrument]));
  const uses = instrumentUses(
    song,
    notes.map((note) => ({ ...note, zones: [WHOLE] })),
  );
  const countOf = ({ zones }: InstrumentUse): number => sumOf(zones.get(WHOLE) ?? [], ({ gates }) => gates.length);
  return [...uses].sort(([, a], [, b]) => countOf(b) - countOf(a));
}

/** Each instrument's sounds. Keys on which the bank is silent have none. */
async function soundsOf(player: BankPlayer, uses: readonly InstrumentUse[], quality: Quality): Promise<BankSound[][]> {
  const groups = uses.map(({ instrument, zones }) => keysBySound(player, instrument, zones.get(WHOLE) ?? []));
  const longest = Math.min(SECONDS.one, SECONDS.all / groups.flat().length);
  const rate = Math.min(HIGHEST_RATE, quality.outputRate, quality.waveRate);
  const sounds = uses.map((): BankSound[] => []);
  for (const [index, { instrument }] of uses.entries()) {
    for (const keys of groups[index]) sounds[index].push(await listenTo(player, instrument, keys, { longest, rate }));
  }
  return sounds.map((each) => each.filter(({ held }) => held.peak > 0));
}

/** General MIDI's groups are negative, and come first. */
function exclusiveGroupOf(groups: readonly number[]): number {
  const group = groups.at(-1) ?? 0;
  return group > 0 ? Math.min(MOST_GROUPS, DRUM_GROUPS.length + group) : Math.abs(group);
}

function zonesOf(
  player: BankPlayer,
  sound: BankSound,
  take: BankTake,
  { gain, ...played }: Recording,
  modulation: number,
): Zone[] {
  const { voices, groups } = player.select(sound.note);
  const wheel = voices[0].modulators.filter(
    ({ source, destination }) =>
      modulation > 0 && source.input === MidiController.Modulation && destination === 'vibLfoToPitch',
  );
  const voice: SampledVoice = {
    kind: 'sampled',
    ...played,
    rootKey: take.sound.note.key,
    exclusiveGroup: exclusiveGroupOf(groups),
    parameters: {
      ...envelopeParameters(take.envelope),
      attenuation: attenuationOf((gain * sound.held.peak) / take.sound.held.peak),
      pan: 10 * Math.round((sound.pan * FULL_PAN) / 10),
      ...(wheel.length > 0 && { vibLfoFrequency: voices[0].parameters.vibLfoFrequency ?? 0 }),
    },
    modulators: [...placement(undefined, FULL_SEND).modulators, ...wheel],
  };
  return sound.keys.map(({ key }) => keyZone(voice, key, key));
}

/** No wave can be played above full scale. Where attenuation is ignored, the loudest is raised to it, to keep velocities fine. */
function withinFullScale(song: Song, { attenuates }: Quality): Song {
  const attenuationIn = ({ parameters }: SampledVoice): number => parameters.attenuation ?? 0;
  const least = voicesOf(song).reduce(
    (lowest, voice) => Math.min(lowest, attenuationIn(voice)),
    attenuates ? 0 : Infinity,
  );
  const levelled = ({ voice, ...ranges }: Zone): Zone => ({
    ...ranges,
    voice:
      voice.kind === 'sampled'
        ? { ...voice, parameters: { ...voice.parameters, attenuation: attenuationIn(voice) - least } }
        : voice,
  });
  return { ...song, instruments: song.instruments.map((each) => ({ ...each, zones: each.zones.map(levelled) })) };
}

/** A baked song, with recordings of the bank in place of its General MIDI instruments. */
export async function withBankSounds(
  song: Song,
  bank: SoundBank,
  quality: Quality,
  losses: BakingLosses,
): Promise<Song> {
  const player = new BankPlayer(bank, PLAYING_RATE);
  const all = usesOf(song);
  const uses = all.slice(0, MOST_INSTRUMENTS);
  losses.add('bank-sampled', "The bank's General MIDI instruments were recorded as DLS instruments", uses.length);
  losses.add('bank-overflow', 'Instruments past the limits of a bank play as General MIDI', all.length - uses.length);
  const sounds = await soundsOf(
    player,
    uses.map(([, use]) => use),
    quality,
  );
  const kin = uses.flatMap(([, { instrument }], at) =>
    instrument.role === 'drums' ? sounds[at].map((sound) => [sound]) : [sounds[at]],
  );
  const takes = chooseTakes(
    kin.filter(({ length }) => length > 0),
    quality,
    bytesLeft(song, quality),
  );
  const recordings = new Map<BankTake, Recording>();
  const instruments = [...song.instruments];
  uses.forEach(([index, { instrument, modulation }], at) => {
    const zones = sounds[at].flatMap((sound) => {
      const take = takes.get(sound);
      return take
        ? zonesOf(
            player,
            sound,
            take,
            cached(recordings, take, () => recordTake(take)),
            modulation,
          )
        : [];
    });
    instruments[index] = { ...instrument, zones, zonesOnly: true };
  });
  return withinFullScale({ ...song, instruments }, quality);
}
