import { execFile, spawn } from 'node:child_process';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { isMainThread } from 'node:worker_threads';
import { CarillonError } from '#formats';
import { FfmpegPipe } from './pipe.js';
import { Spool } from './spool.js';
import { FFMPEG_USES, type FfmpegUse, missingFfmpeg } from './uses.js';

const MOST_CPU_SECONDS = 300;
const LISTING_MS = 30_000;
const LONGEST_COMPLAINT = 300;

export interface FfmpegJob {
  use: FfmpegUse;
  /** Options for the input, which name its demuxer, and for the output. */
  input: readonly string[];
  output: readonly string[];
  /** The demuxer moves about in the input. */
  seeks?: boolean;
  /** The program is stopped once it has given this much. */
  mostBytes?: number;
}

/** Users' bytes arrive on a pipe, and no protocol that opens a path or a URL is allowed. */
function argumentsOf({ input, output, seeks }: Omit<FfmpegJob, 'use'>): string[] {
  const source = seeks ? ['-read_ahead_limit', '-1', '-i', 'cache:pipe:0'] : ['-i', 'pipe:0'];
  const general = ['-nostdin', '-v', 'error', '-timelimit', `${MOST_CPU_SECONDS}`, '-threads', '1'];
  return [...general, '-protocol_whitelist', 'cache,pipe', ...input, ...source, ...output, 'pipe:1'];
}

/** It has no use for the service's settings, some of which are secret. */
function environment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('CARILLON_')));
}

function isAvailable({ list, codec }: Pick<FfmpegUse, 'list' | 'codec'>): Promise<boolean> {
  return new Promise((resolve) =>
    execFile('ffmpeg', ['-hide_banner', list], { env: environment(), timeout: LISTING_MS }, (_error, listing) =>
      resolve(listing.includes(` ${codec} `)),
    ),
  );
}

/** What cannot be done on this machine, each with what to install. */
export async function ffmpegShortcomings(): Promise<string[]> {
  const uses = Object.values(FFMPEG_USES);
  const available = await Promise.all(uses.map(isAvailable));
  return uses.flatMap((use, index) => (available[index] ? [] : missingFfmpeg(use).message));
}

/** A thread that is ended in the middle of long work cannot collect a program that it has started: that stays a zombie. */
export const MAY_START_AHEAD: boolean = isMainThread;

const encoders = new Map<string, Promise<boolean>>();

/** A running ffmpeg with this encoder, or nothing where there is none. */
export async function startFfmpeg(codec: string, job: Omit<FfmpegJob, 'use'>): Promise<FfmpegPipe | undefined> {
  if (!encoders.has(codec)) encoders.set(codec, isAvailable({ list: '-encoders', codec }));
  if (!(await encoders.get(codec))) return undefined;
  return new FfmpegPipe(spawn('ffmpeg', argumentsOf(job), { env: environment(), windowsHide: true }));
}

/** Feeds `pieces` to ffmpeg, and gives its output. */
export async function runFfmpeg(job: FfmpegJob, pieces: Iterable<Uint8Array>): Promise<Spool> {
  const output = new Spool();
  const child = spawn('ffmpeg', argumentsOf(job), { env: environment(), windowsHide: true });
  const ended = new Promise<number | Error | null>((resolve) => child.once('error', resolve).once('close', resolve));
  let complaint = '';
  child.stderr.on('data', (text) => (complaint = `${complaint}${text}`.slice(-LONGEST_COMPLAINT)));
  // It may stop reading before the end, and its exit status tells whether that is a fault.
  pipeline(Readable.from(pieces, { objectMode: false }), child.stdin).catch(() => undefined);
  try {
    for await (const bytes of child.stdout as AsyncIterable<Uint8Array>) {
      output.append(bytes);
      if (output.length >= (job.mostBytes ?? Infinity)) return output;
    }
    const status = await ended;
    if (status === 0) return output;
    if (status === null) throw new Error('ffmpeg was killed');
    if (!(await isAvailable(job.use))) throw missingFfmpeg(job.use);
    if (status instanceof Error) throw status;
    throw new CarillonError('ffmpeg-failed', `${job.use.what} failed: ${complaint.trim().split('\n').at(-1)}`);
  } finally {
    child.kill('SIGKILL');
  }
}
