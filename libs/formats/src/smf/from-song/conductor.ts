import { type Mark, namesChorus, type TimeSignature } from '../../song/annotations.js';
import type { Song } from '../../song/song.js';
import { DEFAULT_MICROS_PER_QUARTER } from '../../song/timing.js';
import { encodeXfMessage, isRehearsalName, type XfMessage } from '../../xf/style.js';
import type { SmfLosses } from '../codes.js';
import { phraseLevelOf, START_CUE, STOP_CUE } from '../conventions.js';
import type { TrackDraft } from '../draft.js';
import { utf8, writeHandsetFlags, writeMetadata, writeName } from './heading.js';
import { writeKaraoke, writeLyrics } from './lyrics.js';

const CLOCKS_PER_WHOLE_NOTE = 96;

type Timed = [tick: number, message: XfMessage];

function xfMarkOf({ kind, name }: Mark): XfMessage | undefined {
  if (kind === 'rehearsal' && isRehearsalName(name)) return { type: 'xfRehearsalMark', name };
  const level = kind === 'phrase' ? phraseLevelOf(name) : undefined;
  return level === undefined ? undefined : { type: 'xfPhraseMark', scope: { hand: 'right' }, level };
}

function styleMessages(song: Song, melodyChannels: readonly number[], xf: boolean): Timed[] {
  const chords = song.chords.map(({ tick, root, type, bass, bassType }): Timed => [
    tick,
    { type: 'xfChord', root, chord: type, bass, bassChord: bassType },
  ]);
  const marks = song.marks.flatMap((mark): Timed[] => {
    const message = xfMarkOf(mark);
    return message ? [[mark.tick, message]] : [];
  });
  const heading: Timed[] = [];
  const phrases = marks.filter(([, message]) => message.type === 'xfPhraseMark').length;
  if (phrases > 1) heading.push([0, { type: 'xfPhraseCount', count: Math.min(127, phrases - 1) }]);
  if (xf && melodyChannels.length > 0) heading.push([0, { type: 'xfGuideTrack', rightHand: melodyChannels[0] }]);
  return [...heading, ...marks, ...chords];
}

function writeTiming(song: Song, track: TrackDraft, losses: SmfLosses): void {
  const startingWith = <Item extends { tick: number }>(items: readonly Item[], usual: Item): readonly Item[] =>
    items[0]?.tick === 0 ? items : [usual, ...items];
  const commonTime: TimeSignature = { tick: 0, numerator: 4, denominator: 4 };
  for (const { tick, numerator, denominator } of startingWith(song.timeSignatures, commonTime)) {
    const isCompound = denominator >= 8 && numerator % 3 === 0;
    const clocksPerClick = Math.ceil((CLOCKS_PER_WHOLE_NOTE / denominator) * (isCompound ? 3 : 1));
    track.meta(tick, { type: 'timeSignature', numerator, denominator, clocksPerClick, notated32nds: 8 });
  }
  const usualTempo = { tick: 0, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER };
  for (const { tick, microsPerQuarter } of startingWith(song.timing.tempos, usualTempo)) {
    track.meta(tick, { type: 'tempo', microsPerQuarter });
  }
  for (const { tick, sharps, minor } of song.keySignatures) track.meta(tick, { type: 'keySignature', sharps, minor });
  if (!song.timing.metrical) {
    losses.add('stated-tempo-dropped', 'The stated tempo does not match the ticks', song.statedTempos.length);
  }
}

function writeMarks(song: Song, track: TrackDraft, losses: SmfLosses): void {
  const cue = (tick: number, text: string): void => track.meta(tick, { type: 'cuePoint', data: utf8(text) });
  const marker = (tick: number, text: string): void => track.meta(tick, { type: 'marker', data: utf8(text) });
  if (song.startTick > 0 || song.stopTick !== undefined) cue(song.startTick, START_CUE);
  if (song.stopTick !== undefined) cue(song.stopTick, STOP_CUE);
  for (const mark of song.marks) {
    if (mark.kind === 'cue') cue(mark.tick, mark.name);
    else if (!xfMarkOf(mark)) marker(mark.tick, mark.name);
    if (mark.chorus && !namesChorus(mark.name)) marker(mark.tick, 'Chorus');
  }
  const spans = song.marks.filter(({ endTick }) => endTick !== undefined);
  losses.add('mark-ends-dropped', 'An SMF marks where a passage starts, not where it ends', spans.length);
}

/** Writes all that is not performance, in the order of XF 2.1: name, metre, tempo, version ID, headers. */
export function writeConductor(
  song: Song,
  slots: ReadonlyMap<number, number>,
  track: TrackDraft,
  xf: boolean,
  losses: SmfLosses,
): void {
  const send = ([tick, message]: Timed): void =>
    track.meta(tick, { type: 'sequencerSpecific', data: encodeXfMessage(message) });
  const melodyChannels = [...slots].filter(([part]) => song.parts[part].melody).map(([, slot]) => slot);
  const style = styleMessages(song, melodyChannels, xf);
  const named = writeName(song.metadata, track, xf);
  writeTiming(song, track, losses);
  if (xf || style.length > 0) {
    const hasLyrics = song.lyrics.length > 0;
    const contents = { information: xf, style: style.length > 0, lyrics: hasLyrics && !xf, karaoke: hasLyrics && xf };
    send([0, { type: 'xfVersion', version: 'XF02', contents }]);
  }
  writeMetadata(song.metadata, named, track, xf);
  writeHandsetFlags(song, slots, track, losses);
  writeMarks(song, track, losses);
  style.forEach(send);
  if (xf) writeKaraoke(song.lyrics, melodyChannels, track, losses);
  else writeLyrics(song.lyrics, track);
  track.lastUntil(song.endTick);
}
