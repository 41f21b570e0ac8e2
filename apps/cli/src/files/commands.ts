import { type Command, Option } from 'commander';
import { AUDIO_FORMATS, RANGES, TARGET_NAMES } from '#media';
import { collect, count, numberIn, parts, seconds } from './arguments.js';
import type { FileCommand, FileFlags } from './run.js';

const PICTURE_FLAGS = ['frame', 'thumbnail', 'lyrics'];

/** One ringtone is done before the optimizing compiler would pay for itself. Only Node 20's V8 has this flag. */
function delayOptimizer(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  process.getBuiltinModule('v8').setFlagsFromString('--interrupt-budget=3000000');
}

function fileCommand(program: Command, name: FileCommand, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file...>', 'files of any supported format, folders, and ZIP or JAR archives')
    .option('--json', 'print one line of JSON for each file')
    .optionsGroup('Reading:')
    .option('--encoding <name>', 'the encoding of text that declares none, in place of detection')
    .option('--with <file>', 'a file that the song refers to, such as a bank (repeatable)', collect)
    .option('--max-file-bytes <n>', 'the limit on a file (16 MiB)', count)
    .option('--max-recording-bytes <n>', 'the limit on a recording (256 MiB)', count)
    .option('--max-recording-seconds <n>', 'the limit on its length (900)', count)
    .option('--max-unpacked-bytes <n>', 'the limit on what a file unpacks to (64 MiB)', count)
    .option('--max-events <n>', 'the limit on events (4 million)', count)
    .option('--max-nesting <n>', 'the limit on nesting (64)', count)
    .option('--max-entries <n>', 'the limit on the entries of an archive (100,000)', count)
    .optionsGroup('Options:')
    .action(async (files: string[], flags: FileFlags, command: Command) => {
      if (files.length === 1) delayOptimizer();
      const { runFileCommand } = await import('./run.js');
      await runFileCommand(name, files, flags, (message) => command.error(`error: ${message}`));
    });
}

function writingCommand(program: Command, name: FileCommand, description: string): Command {
  return fileCommand(program, name, description)
    .addOption(new Option('-o, --output <file>', 'write the one result here').conflicts('out'))
    .option('--out <dir>', 'write each result here, named after its input, in the same tree')
    .option('--no-clobber', 'keep results that are already there, to resume a run')
    .option('--jobs <n>', 'files to work on at once (default: one for each core)', count)
    .option('--bank <file>', 'an SF2, SF3 or DLS bank for General MIDI sounds')
    .option('--polyphony <n>', 'the most notes at once', count)
    .option('--max-bytes <n>', 'the largest result to accept', count)
    .option('--artwork <file>', "a JPEG or PNG, in place of a recording's own cover")
    .option('--no-artwork', 'leave the cover out')
    .option('--title <text>', "in place of the file's own")
    .option('--artist <text>', "in place of the file's own")
    .option('--composer <text>', "in place of the file's own")
    .option('--copyright <text>', "in place of the file's own")
    .optionsGroup('Edits:')
    .option('--start <s>', 'where to start', seconds)
    .option('--duration <s>', 'the most to play', seconds)
    .option('--excerpt', '30 s from the chorus mark or the first sound, with fades')
    .option('--find-chorus', 'an excerpt; without a mark, from the most repeated strong passage')
    .option('--snap', 'cut and loop at bar lines')
    .option('--transpose <n>', 'semitones up, or down if negative; never the drums', numberIn(RANGES.transpose))
    .option('--speed <x>', 'times as fast, at the same pitch', numberIn(RANGES.speed))
    .option('--mute <parts>', 'silence these parts', parts)
    .option('--solo <parts>', 'play only these parts', parts)
    .option('--vibrate <parts>', "drive the handset's motor with these parts", parts)
    .option('--loops <n>', 'times to play it, or its loop section, with no gap', numberIn(RANGES.loops))
    .option('--loop-start <s>', 'the start of a section to repeat in its place', seconds)
    .option('--loop-end <s>', 'the end of that section', seconds)
    .option('--loop-marks', "take that section from the file's own loop marks")
    .option('--fade-in <s>', 'fade in over this long', seconds)
    .option('--fade-out <s>', 'fade out over this long', seconds)
    .optionsGroup('Options:');
}

function pictureOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.conflicts(['format', ...PICTURE_FLAGS.filter((name) => name !== option.name())]);
}

function registerRender(program: Command): void {
  writingCommand(program, 'render', 'Render audio, or a picture or the lyrics')
    .optionsGroup('Audio:')
    .addOption(new Option('--format <format>', "default: -o's extension, or wav").choices(AUDIO_FORMATS))
    .option('--fm', 'play General MIDI on the built-in FM set, with no bank')
    .option('--rate <hz>', 'samples a second (44100)', count)
    .option('--channels <n>', '1 or 2 (2)', count)
    .option('--bitrate <kbit/s>', 'for a lossy format', count)
    .option('--no-effects', 'leave out reverb and chorus')
    .option('--no-normalize', 'keep the level, and do not bring it to -16 LUFS')
    .option('--trim', 'drop the silence before the first sound')
    .option('--no-trim', 'keep it')
    .option('--speaker', "filter as a handset's loudspeaker does")
    .option('--peaks', "also write the waveform's peaks, as NAME.peaks.json")
    .option('--max-duration <s>', 'the limit on the length of the audio (900)', seconds)
    .optionsGroup('In place of audio:')
    .addOption(pictureOption('--frame <s>', "the handset's screen at this time, as PNG").argParser(seconds))
    .option('--scale <n>', 'pixels for each dot of a frame (1)', count)
    .addOption(pictureOption('--thumbnail', 'a piano roll, as PNG'))
    .option('--width <px>', 'of the thumbnail (320)', count)
    .option('--height <px>', 'of the thumbnail (96)', count)
    .addOption(pictureOption('--lyrics <format>', 'the lyrics').choices(['vtt', 'lrc', 'json']));
}

/** The four commands that need no service. */
export function registerFileCommands(program: Command): void {
  fileCommand(program, 'inspect', 'Say what is in files, and what is wrong with them')
    .option('--tree', "add the file's structures, decoded")
    .option('--events', 'add every stored event')
    .option('--notes', 'add every note, and polyphony over time');

  fileCommand(program, 'validate', "Check files against their format, or a target's rules").addOption(
    new Option('--profile <target>', 'the rules to check').choices(TARGET_NAMES),
  );

  writingCommand(program, 'convert', 'Convert files to a format or a handset profile')
    .addOption(new Option('--to <target>', 'what to make').choices(TARGET_NAMES).makeOptionMandatory())
    .option('--embed-bank', 'record the General MIDI instruments into an XMF or RMID result')
    .option('--fidelity', 'measure how much the result sounds like the source');

  registerRender(program);
}
