import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

function inFolder<Result>(work: (path: (name: string) => string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'carillon-ffmpeg-'));
  try {
    return work((name) => join(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What ffmpeg makes of some files, which it must recognise by their content. `options` name the output's format. */
export function ffmpegFile(inputs: Uint8Array[], options: string[]): Uint8Array {
  return inFolder((path) => {
    inputs.forEach((bytes, index) => writeFileSync(path(`in${index}`), bytes));
    const sources = inputs.flatMap((_, index) => ['-i', path(`in${index}`)]);
    execFileSync('ffmpeg', ['-v', 'error', '-xerror', ...sources, ...options, path('out')], { stdio: 'pipe' });
    return new Uint8Array(readFileSync(path('out')));
  });
}

/** Interleaved samples, as ffmpeg decodes them. */
export function ffmpegSamples(bytes: Uint8Array, options: string[] = []): Int16Array {
  return new Int16Array(ffmpegFile([bytes], ['-vn', ...options, '-f', 's16le']).buffer);
}

export function ffprobe(bytes: Uint8Array): { streams: Record<string, unknown>[]; format: Record<string, unknown> } {
  return inFolder((path) => {
    writeFileSync(path('in'), bytes);
    const args = ['-v', 'error', '-of', 'json', '-show_streams', '-show_format', path('in')];
    return JSON.parse(execFileSync('ffprobe', args, { encoding: 'utf8', stdio: 'pipe' })) as ReturnType<typeof ffprobe>;
  });
}
