// From a MIDI file to a 30 s preview with reverb and chorus, in a warm process, beside two commands run one after the
// other. Ours is also trimmed, faded, normalized and tagged. Bank, rate, channels and encoder settings are the same.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSong } from '#formats';
import { renderAudio } from '#render';
import { loadBankFile } from '#render/node';
import { OPUS_COMPLEXITY } from '../../dist/libs/render/src/encoders/opus.js';
import { commandCpuSeconds, cpuSeconds, interleave, isInstalled } from '../measure.mjs';
import { fluidsynthArguments, openmsxSongs, TIMGM6MB, writeSongs } from '../support/openmsx.mjs';

const ROUNDS = 3;

const ENCODINGS = [
  {
    options: { format: 'opus', bitrate: 96 },
    command: 'opusenc',
    settings: ['--bitrate', '96', '--comp', `${OPUS_COMPLEXITY}`],
    atLeast: 3,
  },
  { options: { format: 'mp3', bitrate: 128 }, command: 'lame', settings: ['-b', '128'], atLeast: 1.25 },
];

export default async function* preview() {
  const missing = ['fluidsynth', 'opusenc', 'lame'].filter((command) => !isInstalled(command));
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
      const ours = perSong((file) =>
        cpuSeconds(() => renderAudio(readSong(readFileSync(file)), { ...options, bank, excerpt: true })),
      );
      const peer = perSong(
        (song) =>
          commandCpuSeconds('fluidsynth', fluidsynthArguments({ song, output: wav, effects: true, type: 'wav' })) +
          commandCpuSeconds(command, ['--quiet', ...settings, wav, encoded]),
      );
      await ours();
      const seconds = await interleave({ ours, peer }, ROUNDS);
      yield {
        work: `30 s preview as ${options.format}`,
        against: `fluidsynth, then ${command} ${settings.join(' ')}`,
        ours: `${Math.round(seconds.ours * 1000)} ms`,
        peer: `${Math.round(seconds.peer * 1000)} ms`,
        ratio: seconds.peer / seconds.ours,
        atLeast,
      };
    }
  } finally {
    remove();
  }
}
