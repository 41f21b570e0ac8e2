import { LossLog } from '../../core/index.js';
import { graphicsTrackFor } from '../../smaf-graphics/index.js';
import { Controller } from '../../song/controllers.js';
import {
  type Device,
  EventKind,
  type Instrument,
  mapEvents,
  notesOf,
  type Rights,
  type Song,
  translateLevels,
  withPitchBends,
  withSettledClips,
} from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import { handyToMobileModulation, Lit, mobileToHandyModulation } from '../conventions.js';
import {
  NO_BYTES,
  numberedId,
  type SmafChunk,
  type SmafContentsInfo,
  type SmafDocument,
  type SmafGroup,
  type SmafTagged,
} from '../document.js';
import { smafWithMetadata } from '../info/edit-metadata.js';
import { COPY_BITS } from '../info/metadata.js';
import { PHRASE_NAMES } from '../info/seek.js';
import { SCORE_CHANNELS } from './channels.js';
import { HandyTracksWriter } from './handy-tracks.js';
import { masterTrackOf } from './master-track.js';
import { MobileTrackWriter } from './mobile-track.js';
import { type Schedule, scheduleOf } from './schedule.js';
import { chipVoiceOf } from './voice-choice.js';

/** How `songToSmaf` writes a song, and for which chip. */
export interface SmafWriteOptions {
  /** `ma3` by default, which the most handsets play. */
  chip?: 'ma2' | 'ma3' | 'ma5';
  /** Huffman-codes the sequence. Only the MA-3 can; the others ignore this. */
  compress?: boolean;
  /** For the MA-3: asks for 32 voices of two operators in place of 16 of four. */
  twoOperators?: boolean;
}

const CONTENTS_TYPES = { ma2: 0x01, ma3: 0x32, ma3TwoOperators: 0x33, ma5: 0x34 } as const;
const LATIN_1 = 0x01;
/** SMAF 4.2.4: the reserved bits of the copy status are ones. */
const NO_RESTRICTIONS = 0xf8;
/** The bank MSBs of the plain General MIDI set, in GM 1 and GM 2. */
const GM_BANKS = [0x00, 0x79];

const isHandy = (device: Device): boolean => device === 'ma1' || device === 'ma2';

function withModulationFor(song: Song, chip: Device): Song {
  if (isHandy(song.device) === isHandy(chip)) return song;
  const translate = isHandy(chip) ? mobileToHandyModulation : handyToMobileModulation;
  const events = mapEvents(song.events, (event) =>
    event.kind === EventKind.Control && event.data1 === Controller.Modulation
      ? { ...event, data2: translate(event.data2) }
      : event,
  );
  return { ...song, events };
}

function isVariation({ role, program, bank }: Instrument): boolean {
  if (role === 'drums') return program > 0;
  return role === 'melodic' && bank !== undefined && (bank.lsb > 0 || !GM_BANKS.includes(bank.msb));
}

function reportStandIns(song: Song, losses: SmafLosses): void {
  const builtIn = notesOf(song).filter(
    ({ instrument, key, velocity }) => !chipVoiceOf(song.instruments[instrument], key, velocity),
  );
  for (const index of new Set(builtIn.map((note) => note.instrument))) {
    if (song.instruments[index].zones.some(({ voice }) => voice.kind === 'sampled')) {
      losses.add('smaf-voice-replaced', "Sampled instruments play the chip's built-in sounds");
    } else if (isVariation(song.instruments[index])) {
      losses.add('smaf-variation-dropped', 'Variations of instruments and drum kits play the standard ones');
    }
  }
}

function contentsInfo(contentsType: number, rights: Rights, options: SmafTagged[]): SmafContentsInfo {
  const bits = (Object.keys(COPY_BITS) as (keyof typeof COPY_BITS)[]).map((right) =>
    rights[right] ? COPY_BITS[right] : 0,
  );
  const copyStatus = bits.reduce<number>((status, bit) => status | bit, NO_RESTRICTIONS);
  const header = {
    contentsClass: 0,
    contentsType,
    codeType: LATIN_1,
    copyStatus,
    copyCount: Math.min(255, rights.copyCount ?? 0),
  };
  return { kind: 'contentsInfo', id: 'CNTI', ...header, options, rest: NO_BYTES };
}

function playRangeGroup({ start, stop, phrases }: Schedule): SmafGroup {
  const letters = Object.keys(PHRASE_NAMES);
  const phraseFlags = phrases.reduce((flags, { letter }) => flags + 2 ** (31 - letters.indexOf(letter)), 0);
  const spans = phrases.map((phrase) => ({ start: phrase.start, stop: phrase.stop }));
  const range: SmafChunk = {
    kind: 'playRange',
    id: numberedId('Pro', 5),
    phraseFlags,
    start,
    stop,
    phrases: spans,
    rest: NO_BYTES,
  };
  return { kind: 'group', id: 'OPDA', chunks: [range] };
}

function handyChunks(song: Song, schedule: Schedule, losses: SmafLosses): SmafChunk[] {
  const tracks = new HandyTracksWriter(song, schedule, losses).write();
  // Real files state in `M2` how many tracks of channels they take, and in `L2` which channel drives the light.

  const taken = notesOf(song).reduce((last, { part, instrument, key, velocity }) => {
    const voice = chipVoiceOf(song.instruments[instrument], key, velocity);
    // Four operators also take the same channel of the next track.
    return Math.max(last, (song.parts[part].channel >> 2) + (voice?.kind === 'fm' ? voice.operators.length / 2 : 0));
  }, 0);
  const options = [{ tag: 'M2', value: Uint8Array.of(taken) }];
  const lit = song.parts.find(
    ({ lights, channel }) => lights && (channel < Lit.firstTrack || channel >= SCORE_CHANNELS),
  );
  if (lit) options.push({ tag: 'L2', value: Uint8Array.of(Math.min(Lit.audio, lit.channel)) });
  return [contentsInfo(CONTENTS_TYPES.ma2, song.rights, options), ...tracks];
}

function mobileChunks(
  song: Song,
  chip: 'ma3' | 'ma5',
  schedule: Schedule,
  options: SmafWriteOptions,
  losses: LossLog,
): SmafChunk[] {
  const track = new MobileTrackWriter(withPitchBends(song, losses), chip, schedule, losses).write(
    chip === 'ma3' && options.compress === true,
  );
  const type = CONTENTS_TYPES[chip === 'ma3' && options.twoOperators ? 'ma3TwoOperators' : chip];
  return [contentsInfo(type, song.rights, []), ...(chip === 'ma5' ? [playRangeGroup(schedule)] : []), track];
}

/**
 * A song as a SMAF document, with a time base of 4 ms. The song must already fit the chip: at most 16 parts, clips as
 * PCM, and for the MA-2 monophonic parts with FM voices. The targets of `#transcode` see to that. Sampled instruments
 * become the chip's built-in sounds.
 */
export function songToSmaf(
  source: Song,
  options: SmafWriteOptions = {},
  losses: LossLog = new LossLog(),
): SmafDocument {
  const { chip = 'ma3' } = options;
  const song = translateLevels(withModulationFor(withSettledClips(source), chip), chip, losses);
  reportStandIns(song, losses);
  const schedule = scheduleOf(song, losses);
  const sound =
    chip === 'ma2' ? handyChunks(song, schedule, losses) : mobileChunks(song, chip, schedule, options, losses);
  const graphics = graphicsTrackFor(song, losses);
  const master = masterTrackOf(song, schedule, losses);
  const chunks: SmafChunk[] = [
    ...sound,
    ...(graphics ? [{ kind: 'graphicsTrack', id: numberedId('GTR', 0), track: graphics } as const] : []),
    ...(master ? [master] : []),
  ];
  return smafWithMetadata({ chunks, crc: 'correct', trailing: NO_BYTES }, song.metadata, losses);
}
