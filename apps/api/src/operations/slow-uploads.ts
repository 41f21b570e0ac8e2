import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Settings } from '#platform';
import { sendProblem } from './early-problem.js';

type UploadLimits = Pick<Settings, 'uploadIdleSeconds' | 'uploadMinBytesPerSecond'>;

const TICK_SECONDS = 0.5;

/** Many clients read the answer only after sending everything, and would never see a refusal if cut off at once. */
const LINGER_SECONDS = 5;

/** A body's standing against the limits: time uses up its credit, and bytes earn it back, up to the idle limit. */
export class UploadPace {
  private creditSeconds: number;

  constructor(private readonly limits: UploadLimits) {
    this.creditSeconds = limits.uploadIdleSeconds;
  }

  /** Accounts for `bytes` that came in `seconds`, and says whether the upload may go on. */
  keepsUp(bytes: number, seconds: number): boolean {
    const earned = bytes / this.limits.uploadMinBytesPerSecond;
    this.creditSeconds = Math.min(this.creditSeconds + earned - seconds, this.limits.uploadIdleSeconds);
    return this.creditSeconds > 0;
  }
}

function watchBody({ raw }: FastifyRequest, reply: FastifyReply, limits: UploadLimits): void {
  const { socket } = raw;
  const pace = new UploadPace(limits);
  let seenBytes = socket.bytesRead;
  let lingered = 0;

  const cutOff = (): void => {
    socket.destroy();
    // Node no longer tells a request that was answered about its socket, and its reader would wait for ever.
    raw.destroy(Object.assign(new Error('aborted'), { code: 'ECONNRESET' }));
  };
  const timer = setInterval(() => {
    const bytes = socket.bytesRead - seenBytes;
    seenBytes = socket.bytesRead;
    if (raw.complete || socket.destroyed) return clearInterval(timer);
    if (reply.raw.writableEnded) {
      lingered += TICK_SECONDS;
      if (lingered >= LINGER_SECONDS) cutOff();
      return;
    }
    // A paused socket waits for us, which is not the client's fault.
    if (socket.isPaused() || pace.keepsUp(bytes, TICK_SECONDS)) return;
    if (reply.raw.headersSent) return cutOff();
    const detail =
      `The upload stalled for ${limits.uploadIdleSeconds} s, ` +
      `or fell that far behind ${limits.uploadMinBytesPerSecond} bytes a second`;
    reply.raw.once('close', cutOff);
    sendProblem(reply.header('connection', 'close'), 408, 'limit-upload-speed', detail);
  }, TICK_SECONDS * 1000).unref();
}

/** Ends requests whose body stalls or trickles, and those that go on sending after they have been refused. */
export function cutOffSlowUploads(server: FastifyInstance, limits: UploadLimits): void {
  server.addHook('onRequest', (request, reply, done) => {
    const { headers } = request;
    if (headers['transfer-encoding'] || Number(headers['content-length']) > 0) watchBody(request, reply, limits);
    done();
  });
}
