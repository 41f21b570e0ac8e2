import {
  type Note,
  type ParsedFile,
  playedNotes,
  smafChunks,
  type SmafDocument,
  smafGroup,
  type SmafMessage,
  smafPlayPlan,
  smafSampleFormat,
  type SmafScoreTrack,
  smafSetupMessages,
  smafTimeline,
  type Song,
} from '#formats';
import {
  BORROWED_CHANNEL,
  type ChipLimits,
  FM_NOTES,
  FOUR_OPERATOR_CHANNELS,
  MAX_WAVES,
  MemoryCost,
  MIN_STREAM_RATE,
  SHORTEST_MS,
} from '../chips.js';
import { poolOf } from '../pools.js';
import type { Problem } from './findings.js';

const MAX_HANDY_VOICES = 16;
const HIGHEST_RATES: Readonly<Partial<Record<number, number>>> = { 4: 24000, 8: 12000 };
/** The low nibble of the MA-3's contents type for 32 voices of two operators. */
const TWO_OPERATOR_TYPE = 3;

/** The first time at which the notes that are held cost more than `limit`. A tick of a SMAF song is a millisecond. */
function firstExcess(notes: readonly Note[], limit: number, cost: (note: Note) => number): number | undefined {
  const changes = notes.flatMap((note) => [
    [note.tick, cost(note)],
    [note.tick + note.duration, -cost(note)],
  ]);
  let voices = 0;
  return changes.sort((a, b) => a[0] - b[0] || a[1] - b[1]).find(([, change]) => (voices += change) > limit)?.[0];
}

function* poolProblems(
  song: Song,
  track: SmafScoreTrack,
  limits: ChipLimits,
  twoOperators: boolean,
): Generator<Problem> {
  const notes = playedNotes(song).filter((note) => !song.parts[note.part].legato);
  const isMixed = twoOperators || song.device === 'ma5';
  const pools = [
    {
      name: 'FM',
      limit: FM_NOTES[isMixed ? 'twoOperators' : 'fourOperators'],
      cost: (pool: string | number) => (pool === 'wavetable' ? 0 : isMixed ? Number(pool) / 2 : 1),
    },
    { name: 'wavetable', limit: limits.wavetables, cost: (pool: string | number) => Number(pool === 'wavetable') },
  ];
  for (const { name, limit, cost } of pools) {
    const ms = firstExcess(notes, limit, (note) => cost(poolOf(song, note)));
    const message = `More than ${limit} ${name} voices are needed, so the chip cuts notes off`;
    if (ms !== undefined)
      yield { rule: 'smaf-profile-polyphony', at: track, ms, message, remedy: 'Shorten or remove notes there.' };
  }
  const wide = twoOperators ? notes.find((note) => poolOf(song, note) === 4) : undefined;
  if (!wide) return;
  const message = 'A four-operator voice is played, which the chip skips in a file of this contents type';
  yield { rule: 'smaf-profile-operators', at: track, ms: wide.startMs, message, remedy: 'Use contents type 0x32.' };
}

/** `unloaded` holds the bytes of each wave that would still have to be copied. */
function memoryOf(message: SmafMessage, unloaded: Map<number, number>, { sharesWaves }: ChipLimits): number {
  if (message.type === 'userWaveform') return MemoryCost.userWaveform;
  if (message.type === 'streamReserve') return MemoryCost.stream * message.streams;
  if (message.type !== 'voice') return 0;
  const { voice } = message;
  if (voice.kind === 'fm') return MemoryCost.fmHead + MemoryCost.fmOperator * voice.operators.length;
  if (voice.rom) return MemoryCost.wavetable;
  const waveBytes = unloaded.get(voice.waveId) ?? 0;
  if (sharesWaves) unloaded.delete(voice.waveId);
  return MemoryCost.wavetable + waveBytes;
}

function* storageProblems(track: SmafScoreTrack, limits: ChipLimits): Generator<Problem> {
  const messages = smafSetupMessages(track);
  const waves = new Map(
    messages.filter((message) => message.type === 'wave').map(({ waveId, data }) => [waveId, data.length]),
  );
  const bytes = messages.reduce((sum, message) => sum + memoryOf(message, waves, limits), 0);
  if (bytes > limits.memory) {
    const message = `The set-up needs ${bytes} of ${limits.memory} bytes, so the chip leaves voices out`;
    yield {
      rule: 'smaf-profile-memory',
      at: smafChunks(track, 'setup')[0],
      message,
      remedy: 'Remove voices, or shorten their waves.',
    };
  }
  for (const wave of smafChunks(smafGroup(track, 'Mtsp'), 'streamWave').slice(0, MAX_WAVES)) {
    const { coding, bits, channels, sampleRate } = smafSampleFormat(wave);
    const ms = (8000 * wave.data.length) / bits / channels / sampleRate;
    const isPlayed =
      (coding === 'adpcm') === (bits === 4) && channels <= limits.streamChannels && sampleRate >= MIN_STREAM_RATE;
    if (isPlayed && sampleRate <= (HIGHEST_RATES[bits] ?? 0) && ms > SHORTEST_MS) continue;
    const message = `The chip skips ${Math.round(ms)} ms of ${bits}-bit ${channels === 1 ? 'mono' : 'stereo'} at ${sampleRate} Hz`;
    yield { rule: 'smaf-profile-streams', at: wave, message, remedy: 'Store it as mono ADPCM at 4 to 24 kHz.' };
  }
}

function* mobileProblems(
  { document, song }: ParsedFile<SmafDocument>,
  track: SmafScoreTrack,
  limits: ChipLimits,
): Generator<Problem> {
  const contentsType = smafChunks(document, 'contentsInfo').at(0)?.contentsType ?? 0;
  yield* poolProblems(song, track, limits, (contentsType & 15) === TWO_OPERATOR_TYPE);
  yield* storageProblems(track, limits);
  if (!song.messages.some(({ type }) => type === 'masterVolume')) {
    yield {
      rule: 'smaf-profile-master-volume',
      at: track,
      message: 'No master volume is set',
      remedy: 'Put a master volume first in the sequence.',
    };
  }
  const { events, endMs } = smafTimeline(document, track, limits.chip);
  if (events.at(-1)?.type === 'end' && song.endTick > endMs && song.stopTick === endMs) {
    const message = `${song.endTick - endMs} ms of notes are cut off`;
    yield {
      rule: 'smaf-profile-tail',
      at: track,
      ms: endMs,
      message,
      remedy: 'Move the end marker to the end of the last gate.',
    };
  }
}

function* handyProblems(
  { song, diagnostics }: ParsedFile<SmafDocument>,
  tracks: SmafScoreTrack[],
  limits: ChipLimits,
): Generator<Problem> {
  const voices = tracks
    .flatMap(smafSetupMessages)
    .filter(({ type }) => type === 'ma1Voice' || type === 'ma2Voice').length;
  const missing = diagnostics.find(({ code }) => code === 'smaf-missing-voice');
  if (voices > MAX_HANDY_VOICES || missing) {
    const message = missing?.message ?? `The file defines ${voices} voices`;
    yield {
      rule: 'smaf-profile-voices',
      at: tracks[0],
      message,
      remedy: 'Define a voice for each program that is used, 16 at most.',
    };
  }
  if (limits.chip !== 'ma2') return;
  const notes = playedNotes(song);
  const used = new Set(notes.map(({ part }) => song.parts[part].channel));
  const hasRoom = (channel: number): boolean =>
    FOUR_OPERATOR_CHANNELS.includes(channel) && !used.has(channel + BORROWED_CHANNEL);
  const wide = notes.find((note) => poolOf(song, note) === 4 && !hasRoom(song.parts[note.part].channel));
  if (!wide) return;
  const message = `Channel ${song.parts[wide.part].channel + 1} plays a four-operator voice without a free channel to borrow`;
  const remedy = 'Play it in track 1 or 3, and leave the same channel of the next track unused.';
  yield { rule: 'smaf-profile-operators', at: tracks[0], ms: wide.startMs, message, remedy };
}

/** What a chip loads, but does not play as it is written. */
export function* playbackProblems(file: ParsedFile<SmafDocument>, limits: ChipLimits): Generator<Problem> {
  const { generation, tracks } = smafPlayPlan(file.document);
  const scores = smafChunks({ chunks: tracks }, 'scoreTrack');
  if (scores.length === 0) return;
  if (generation === 'ma1' || generation === 'ma2') yield* handyProblems(file, scores, limits);
  else yield* mobileProblems(file, scores[0], limits);
}
