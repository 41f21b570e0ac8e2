import type { ChildProcessWithoutNullStreams } from 'node:child_process';

/** A program that is fed piece by piece, and works beside whoever feeds it. */
export class FfmpegPipe {
  private readonly output: Buffer[] = [];
  private readonly ended: Promise<unknown>;
  private complaint = '';

  constructor(private readonly child: ChildProcessWithoutNullStreams) {
    this.ended = new Promise((resolve) => child.once('error', resolve).once('close', resolve));
    child.stdout.on('data', (bytes: Buffer) => this.output.push(bytes));
    child.stderr.on('data', (text: Buffer) => (this.complaint = text.toString()));
    // A program that has stopped reading is reported by its exit status.
    child.stdin.on('error', () => undefined);
  }

  /** Waits until there is room for `bytes`, and gives what has come out since the last call. */
  async write(bytes: Uint8Array): Promise<Uint8Array> {
    const error = await new Promise((resolve) => this.child.stdin.write(bytes, resolve));
    if (error) return this.end();
    // A write that is taken at once does not let the output in.
    await new Promise((resolve) => setImmediate(resolve));
    return Buffer.concat(this.output.splice(0));
  }

  /** The rest of the output. */
  async end(): Promise<Uint8Array> {
    this.child.stdin.end();
    const status = await this.ended;
    if (status !== 0) throw new Error(`ffmpeg failed: ${this.complaint.trim() || String(status)}`);
    return Buffer.concat(this.output.splice(0));
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }
}
