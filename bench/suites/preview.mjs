// From a MIDI file to a 30 s preview with reverb and chorus, in a warm process, beside two commands run one after the
// other. Ours is also trimmed, faded, normalized and tagged. Bank, rate, channels and encoder settings are the same.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSong } from '#formats';
import { renderAudio } from '#render';
import { loadBankFile } from '#render/node';
import { OPUS_COMPLEXITY } from '../../dist/libs/render/src/encoders/opus.js';
import { cpuSeconds, interleave, isInstalled, wallSeconds } from '../measure.mjs';
import { fluidsynthArguments, openmsxSongs, TIMGM6MB, writeSongs } from '../support/openmsx.mjs';

const ROUNDS = 3;

const ENCODINGS = [
  {
    options: { format: 'opus', bitrate: 96 },
    command: 'opusenc',
    settings: ['--bitrate', '96', '--comp', `${OPUS_COMPLEXITY}`],
    atLeast: 4,
  },
  { options: { format: 'mp3', bitrate: 128 }, command: 'lame', settings: ['-b', '128'] },
  { options: { format: 'mp3', bitrate: 128, ffmpeg: true }, command: 'lame', settings: ['-b', '128'], atLeast: 2 },
];

export default async function* preview() {
  const missing = ['fluidsynth', 'opusenc', 'lame', 'ffmpeg'].filter((command) => !isInstalled(command));
  if (missing.length > 0) throw new Error(`install ${missing.join(', ')}`);
  const { folder, files, remove } = writeSongs(openmsxSongs());
  try {
    const bank = await loadBankFile(TIMGM6MB);
    const [wav, encoded] = [join(folder, 'peer.wav'), join(folder, 'peer.encoded')];
    const perSong = (seconds) => async () => {
      let total = 0;
      for (const file of files) total += await seconds(file);
      return total / files.length;
    };
    for (const { options, command, settings, atLeast } of ENCODINGS) {
      const ours = (file) => renderAudio(readSong(readFileSync(file)), { ...options, bank, excerpt: true });
      const peer = (song) => {
        execFileSync('fluidsynth', fluidsynthArguments({ song, output: wav, effects: true, type: 'wav' }), {
          stdio: 'ignore',
        });
        execFileSync(command, ['--quiet', ...settings, wav, encoded]);
      };
      await ours(files[0]);
      // ffmpeg encodes beside the synthesizer, which only the clock shows.
      for (const [measure, seconds] of Object.entries({
        'CPU time': cpuSeconds,
        ...(options.ffmpeg && { 'wall time': wallSeconds }),
      })) {
        const timed = (work) => perSong((file) => seconds(() => work(file)));
        const taken = await interleave({ ours: timed(ours), peer: timed(peer) }, ROUNDS);
        yield {
          work: `30 s preview as ${options.format}${options.ffmpeg ? ' by ffmpeg' : ''}, ${measure}`,
          against: `fluidsynth, then ${command} ${settings.join(' ')}`,
          ours: `${Math.round(taken.ours * 1000)} ms`,
          peer: `${Math.round(taken.peer * 1000)} ms`,
          ratio: taken.peer / taken.ours,
          atLeast,
        };
      }
    }
  } finally {
    remove();
  }
}
