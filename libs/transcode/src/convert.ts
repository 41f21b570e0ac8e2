import {
  alignToBars,
  type Diagnostic,
  type DiagnosticCode,
  EventKind,
  isTone,
  type Loss,
  LossLog,
  type Metadata,
  type OrLater,
  type ParsedFile,
  parseFile,
  peakPolyphony,
  type ReadOptions,
  type Song,
  type SoundBank,
  standaloneFile,
  withoutSilentTail,
} from '#formats';
import { applyEdits, checkRenderOptions, type EditOptions, editsAmong, withDecodedEdits } from '#render';
import type { LossCode, Losses } from './codes.js';
import { describeRange, isInRange, RANGES, TARGET_INFO, TARGET_NAMES, type TargetName } from '#media';
import { defaultBank } from './default-bank.js';
import { TranscodeError } from './errors.js';
import { measureFidelity } from './fidelity/measure.js';
import { dropsSilentTail, reducePolyphony, withoutModuleSettings } from './fitting/index.js';
import { type DescribedTarget, targetNamed } from './registry.js';
import { retitle, type Retitled, withArtwork, withMetadata } from './retitle.js';
import { applyPlan, FULL_QUALITY, keepsSong, type Plan } from './shrink.js';
import { writeWithin } from './size-search.js';
import { MAX_SAMPLE_ECONOMY, type TargetContext } from './target.js';
import { needsSoundModule } from './targets/midi/sound-module.js';
import { validate } from './validate.js';

/** How the source is read, and what the result must meet. */
export interface ConvertOptions extends ReadOptions, EditOptions {
  /** The largest result to accept. It is reached by the least audible means, or the conversion is refused. */
  maxBytes?: number;
  /** The most notes at once, where that is fewer than the target allows. */
  polyphony?: number;
  /** Record the General MIDI instruments from the bank into the result, so that any player sounds like a preview. */
  embedBank?: boolean;
  /** Text that replaces the file's own, field by field. An empty string removes a field. */
  metadata?: Metadata;
  /** A JPEG or PNG in place of the song's own cover, for the targets that hold one; null for none. */
  artwork?: Uint8Array | null;
  /** Also measure how much the result sounds like the source. */
  fidelity?: boolean;
  /** The General MIDI bank, for the steps that listen. Without it: the default bank, or in a browser the FM set. */
  bank?: SoundBank | (() => Promise<SoundBank>);
}

/** A converted file, and what converting it cost. */
export interface Conversion {
  bytes: Uint8Array;
  target: TargetName;
  /** Everything that was dropped or approximated. */
  losses: Loss<OrLater<LossCode>>[];
  /** What reading the source found. */
  diagnostics: Diagnostic<OrLater<DiagnosticCode>>[];
  /** Where the result starts in the source, if an edit cut its opening. */
  startMs?: number;
  /** From 0 to 1, when asked for. */
  fidelity?: number;
}

type Written = Pick<Conversion, 'bytes' | 'losses'>;

async function bankOf({ bank }: ConvertOptions): Promise<SoundBank | undefined> {
  if (typeof bank === 'function') return bank();
  return bank ?? defaultBank();
}

function checkCounts(options: ConvertOptions): void {
  for (const name of ['maxBytes', 'polyphony'] as const) {
    const value = options[name] ?? 1;
    if (isInRange(value, RANGES[name])) continue;
    throw new TranscodeError('invalid-conversion', `${name} must be ${describeRange(RANGES[name])}, not ${value}`);
  }
}

export function checkEmbedding(target: TargetName, { embedBank }: Pick<ConvertOptions, 'embedBank'>): void {
  if (!embedBank || TARGET_INFO[target].holdsBank) return;
  const able = TARGET_NAMES.filter((name) => TARGET_INFO[name].holdsBank).join(', ');
  throw new TranscodeError('invalid-conversion', `The bank can be embedded in ${able}, and not in ${target}`);
}

/** `smf`, `smaf` and `xmf` take any file of their format; a stricter target takes one that follows its rules. */
function isAlready(file: ParsedFile, target: DescribedTarget): boolean {
  if (file.format.name !== target.name || target.kind === 'recording') return false;
  if (target.kind === 'format') return true;
  const { ok, diagnostics } = validate(file, target.name);
  // A bare B is valid RTTTL, but Android skips the note.
  return ok && diagnostics.every(({ code }) => code !== 'rtttl-bare-b');
}

/** The result made from the source's own document, where that is possible. */
function reuse(source: Retitled, target: DescribedTarget, context: TargetContext): Written | undefined {
  const { file } = source;
  if (context.embedsBank || !source.documentIsCurrent || peakPolyphonyExceeds(file.song, context.polyphony))
    return undefined;
  if (target.kind === 'profile' && needsSoundModule(file, target)) return undefined;
  const bytes = isAlready(file, target) ? file.bytes : target.repackage?.(file, context);
  return bytes && { bytes, losses: [...source.losses, ...context.losses.list()] };
}

function peakPolyphonyExceeds(song: Song, limit: number | undefined): boolean {
  return limit !== undefined && peakPolyphony(song) > limit;
}

/** The song as a score's writer needs it. */
async function withStorableSound(song: Song, losses: Losses): Promise<Song> {
  const decoded = await withDecodedEdits(song);
  const reduced = decoded.clips.filter(({ wave }, index) => {
    const { sampleRate, channels } = song.clips[index].wave;
    return wave.sampleRate < sampleRate || wave.channels < channels;
  });
  losses.add('waves-reduced', 'A long recording is stored in mono, or at a lower sample rate', reduced.length);
  return decoded;
}

async function writeSong(source: Song, target: DescribedTarget, plan: Plan, context: TargetContext): Promise<Written> {
  const { losses, polyphony } = context;
  for (const { what, count } of source.omissions) losses.add('content-omitted', `The ${what} were left out`, count);
  let song = applyPlan(withoutModuleSettings(source, target, losses), plan, losses);
  if (polyphony !== undefined) song = reducePolyphony(song, polyphony, losses);
  if (song.graphics && !target.holdsGraphics) {
    losses.add('graphics-dropped', 'The objects of the graphics track were left out', song.graphics.objects.length);
    song = { ...song, graphics: undefined };
  }
  if (!target.clockTime) song = alignToBars(song);
  if (!target.rendered) song = await withStorableSound(song, losses);
  return { bytes: await target.write(song, context), losses: losses.list() };
}

/** What was lost before the target saw the song. */
function editLosses(song: Song, target: DescribedTarget, options: EditOptions, silenceMs: number): Loss[] {
  const { transpose = 0, speed = 1, fadeIn, fadeOut } = options;
  const losses: Losses = new LossLog();
  losses.add('silence-dropped', 'Seconds of silence after the last sound were dropped', Math.round(silenceMs / 1000));
  const clips = song.events.kind.filter((kind) => kind === EventKind.Clip).length;
  if (transpose !== 0 || speed !== 1) losses.add('clips-not-edited', 'Recordings keep their pitch and speed', clips);
  const fades = target.kind === 'melody' ? [fadeIn, fadeOut].filter(Boolean).length : 0;
  losses.add('fades-dropped', 'The melody is written at one level, and does not fade', fades);
  return losses.list();
}

/** A diagnostic is an error where reading lost something. */
function damageOf(source: Retitled | undefined): Loss[] {
  const losses: Losses = new LossLog();
  const errors = source?.file.diagnostics.filter(({ severity }) => severity === 'error') ?? [];
  losses.add('source-damaged', `Part of the source could not be read: ${errors.at(0)?.message}`, errors.length);
  return losses.list();
}

function contextFor({ economy }: Plan, options: ConvertOptions): TargetContext {
  const losses: Losses = new LossLog();
  // The smallest recordings sound worse than a player's own instruments.
  const hasRoom = economy.samples < MAX_SAMPLE_ECONOMY;
  if (options.embedBank && !hasRoom) losses.add('bank-not-embedded', 'The bank was left out to reach the size');
  return {
    losses,
    economy,
    polyphony: options.polyphony,
    embedsBank: options.embedBank && hasRoom,
    maxBytes: options.maxBytes,
    keepsLength: options.duration !== undefined || options.loops !== undefined,
    bank: () => bankOf(options),
  };
}

async function produce(
  original: Song,
  target: DescribedTarget,
  options: ConvertOptions,
  source?: Retitled,
): Promise<Conversion> {
  checkCounts(options);
  checkEmbedding(target.name, options);
  checkRenderOptions({ artwork: options.artwork });
  const endsWithMusic =
    dropsSilentTail(target, source?.file.format.name) || Object.keys(editsAmong(options)).length > 0;
  const [music, silenceMs] = endsWithMusic ? withoutSilentTail(original) : [original, 0];
  const { song: edited, startMs, isCutShort } = await applyEdits(music, options);
  // Without a stop point, the last notes would ring on past the length that was asked for.
  const stopped = isCutShort && target.rendered ? { ...edited, stopTick: edited.endTick } : edited;
  const { song, losses: artworkLosses } = withArtwork(stopped, target, options.artwork);
  const write = async (plan: Plan): Promise<Written> =>
    (source && song === original && keepsSong(plan) ? reuse(source, target, contextFor(plan, options)) : undefined) ??
    writeSong(song, target, plan, contextFor(plan, options));
  const written = await (options.maxBytes && target.kind !== 'recording'
    ? writeWithin(song, options.maxBytes, write, target.rendered === true)
    : write(FULL_QUALITY));
  const [losses, diagnostics] = [
    [...damageOf(source), ...editLosses(song, target, options, silenceMs), ...artworkLosses, ...written.losses],
    source?.file.diagnostics ?? [],
  ];
  const conversion = { ...written, losses, target: target.name, diagnostics, ...(startMs > 0 && { startMs }) };
  if (!options.fidelity) return conversion;
  const result = parseFile(written.bytes, { sideFiles: options.sideFiles }).song;
  return { ...conversion, fidelity: await measureFidelity(song, result, await bankOf(options)) };
}

/**
 * Converts a file of any supported format to a target.
 * Throws `FormatError` if the source cannot be used, and `TranscodeError` if the target cannot be made from it.
 */
export async function convert(
  input: Uint8Array | ParsedFile,
  target: TargetName,
  options: ConvertOptions = {},
): Promise<Conversion> {
  const writer = targetNamed(target);
  const file = 'song' in input ? input : parseFile(input, options);
  if (!isTone(file)) throw new TranscodeError('nothing-to-convert', 'The file holds sounds, but no music');
  const alone = standaloneFile(file);
  const source = { ...retitle(alone ?? file, options.metadata), ...(!alone && { documentIsCurrent: false }) };
  return produce(source.file.song, writer, options, source);
}

/** Writes a song that a program has made or changed. */
export async function convertSong(song: Song, target: TargetName, options: ConvertOptions = {}): Promise<Conversion> {
  return produce(withMetadata(song, options.metadata), targetNamed(target), options);
}
