import {
  asVibratorParts,
  fadeSong,
  muteParts,
  playedNotes,
  playedSection,
  playingTimeMs,
  type Section,
  type Song,
  spliceSong,
  vibrateWithParts,
} from '#formats';
import { arranged, enforceRepeatLimit, Ruler } from './arrangement.js';
import { checkRenderOptions, editsAmong } from './check-options.js';
import { RenderError } from './codes.js';
import type { EditOptions } from './edit-options.js';
import { firstSoundMs } from './first-sound.js';
import { DEFAULT_MAX_DURATION } from './options.js';
import { fadesOf, placePassage } from './plan.js';
import { isHeard, isRecording, soundSpanOf } from './sounds.js';

/** An edited song, and how it lies in the original. */
export interface Edit {
  song: Song;
  /** Counted like `start`. */
  startMs: number;
  /** It ends before the music does. */
  isCutShort: boolean;
}

/** A set-up bar can hold notes at no volume, and a recording can begin with silence. */
async function soundMsOf(song: Song, options: EditOptions): Promise<number> {
  if (isRecording(song)) return firstSoundMs(song, { ...options, loops: 1 }, DEFAULT_MAX_DURATION * 1000);
  const sounding = playedNotes(song).find(
    ({ level, tick, part }) => level > 0 && tick >= song.startTick && isHeard(part, options),
  );
  const tick = song.clips.length > 0 ? soundSpanOf(song)?.first : sounding?.tick;
  return new Ruler(song).msAt(tick ?? song.startTick);
}

/** A cut that ends within the song is what is repeated. A longer one runs on through the repeats of the whole. */
function sectionsOf(song: Song, startMs: number, mostMs: number, { loops = 1 }: EditOptions): Section[] {
  const [ruler, passMs] = [new Ruler(song), playingTimeMs(song)];
  const between = (from: number, to: number): Section => ({
    from: ruler.tickAt(from),
    to: ruler.tickAt(Math.min(to, passMs)),
  });
  const isOneCut = startMs < passMs && (startMs + mostMs <= passMs || mostMs === Infinity);
  const first = Math.floor(startMs / passMs);
  const count = isOneCut ? loops : Math.min(loops, Math.ceil((startMs + mostMs) / passMs)) - first;
  enforceRepeatLimit(song, isOneCut ? between(startMs, startMs + mostMs) : playedSection(song), count);
  return Array.from({ length: count }, (_, index) => {
    const intoPass = isOneCut ? startMs : startMs - (first + index) * passMs;
    return between(Math.max(0, intoPass), intoPass + mostMs);
  });
}

function withParts(song: Song, options: EditOptions): Song {
  const { vibrate = [], mute = [] } = options;
  const driven = vibrate.length > 0 ? vibrateWithParts(song, vibrate) : song;
  // A solo is among what is heard, so it leaves the motor running.
  const silent = driven.parts.flatMap(({ role }, part) =>
    (role === 'vibrator' ? mute.includes(part) : !isHeard(part, options)) ? part : [],
  );
  const felt = silent.filter((part) => vibrate.includes(part));
  return muteParts(
    asVibratorParts(driven, felt),
    silent.filter((part) => !felt.includes(part)),
  );
}

/** `editSong`, with what a conversion needs to know of the result. */
export async function applyEdits(source: Song, given: EditOptions): Promise<Edit> {
  const edits = editsAmong(given);
  checkRenderOptions(edits);
  if (Object.keys(edits).length === 0) return { song: source, startMs: 0, isCutShort: false };
  const [whole, options] = arranged(source, edits);
  const soundMs = options.excerpt && options.start === undefined ? await soundMsOf(whole, options) : 0;
  const [startMs, mostMs] = await placePassage(whole, options, soundMs);
  const played = playedSection(whole);
  const [first = played, ...others] = sectionsOf(whole, startMs, mostMs, options);
  const isCutShort = (others.at(-1) ?? first).to < played.to;
  const isWhole = others.length === 0 && first.from === played.from && !isCutShort;
  const voiced = withParts(whole, options);
  const cut = isWhole ? voiced : spliceSong(voiced, [first, ...others]);
  if (cut !== source && !soundSpanOf(cut))
    throw new RenderError('nothing-to-play', 'The edits leave nothing that sounds');

  const cuts = { intoMusic: startMs > soundMs, short: isCutShort, tailMs: 0 };
  const { fadeInMs, fadeOutMs } = fadesOf(options, playingTimeMs(cut), cuts);
  // Notes end with no click, and a cut clip has its own short fade.
  const fadeIn = options.fadeIn !== undefined || options.excerpt ? fadeInMs / 1000 : 0;
  const fadeOut = options.fadeOut !== undefined || (options.excerpt && isCutShort) ? fadeOutMs / 1000 : 0;
  return { song: fadeSong(cut, { fadeIn, fadeOut }), startMs: startMs * (options.speed ?? 1), isCutShort };
}

/**
 * The song cut, looped, transposed and faded as the options say, and the same song if they change nothing. A score
 * stays a score. Throws `RenderError` for an option that is wrong, or that this song cannot take.
 */
export async function editSong(song: Song, options: EditOptions): Promise<Song> {
  return (await applyEdits(song, options)).song;
}
