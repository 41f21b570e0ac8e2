// 30 s of a FLAC master to an iPhone's ringtone, in a warm process, beside ffmpeg alone. Like us it must measure the
// loudness, set it, limit the peaks and fade out; it does so in two passes, which is quicker than its loudnorm filter.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSong } from '#formats';
import { renderAudio } from '#render';
import { convert } from '#transcode';
import { cpuSeconds, interleave, isInstalled } from '../measure.mjs';
import { openmsxFiles } from '../support/openmsx.mjs';

export default async function* ringtone() {
  if (!isInstalled('ffmpeg')) throw new Error('install ffmpeg');
  const folder = mkdtempSync(join(tmpdir(), 'carillon-bench-'));
  try {
    const [master, output] = [join(folder, 'master.flac'), join(folder, 'tone.m4r')];
    const { bytes } = await renderAudio(readSong(openmsxFiles()[0]), { format: 'flac', duration: 45 });
    writeFileSync(master, bytes);
    const input = ['-hide_banner', '-y', '-threads', '1', '-t', '30', '-i', master];
    const peer = () => {
      const { stderr } = spawnSync('ffmpeg', [...input, '-af', 'ebur128=framelog=verbose', '-f', 'null', '-'], {
        encoding: 'utf8',
      });
      const gain = -14 - Number(/I:\s+(\S+) LUFS\s+Threshold/.exec(stderr)[1]);
      const filters = `volume=${gain}dB,alimiter=limit=0.8:level=0,afade=t=out:st=29:d=1`;
      execFileSync('ffmpeg', [
        ...input,
        '-v',
        'error',
        '-af',
        filters,
        '-c:a',
        'aac',
        '-b:a',
        '128k',
        '-f',
        'ipod',
        output,
      ]);
    };
    const ours = () => convert(bytes, 'm4r');
    await ours();
    const seconds = await interleave({ ours: () => cpuSeconds(ours), peer: () => cpuSeconds(peer) });
    yield {
      work: '30 s of FLAC to `m4r`',
      against: 'ffmpeg alone',
      ours: `${Math.round(seconds.ours * 1000)} ms`,
      peer: `${Math.round(seconds.peer * 1000)} ms`,
      ratio: seconds.peer / seconds.ours,
      atLeast: 0.7,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
