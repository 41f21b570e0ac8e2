import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Call, Client } from '../../support/stack.js';
import { tune } from './tunes.js';

const TARGETS = ['smaf-ma3', 'smf0', 'mxmf', 'sp-midi'];
const AUDIO_FORMATS = ['mp3', 'opus', 'wav'];

export const sha256Of = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

/** Clients that keep using the service whatever happens to it, and note what it promised and what it served. */
export class Traffic {
  /** The ids of the tones that got a 202. */
  readonly accepted: string[] = [];
  /** How often each status was answered; `lost` counts connections that failed. */
  readonly answers: Record<string, number> = {};
  /** What must never happen: a 500, a refusal of a good request, or a body that is not the one promised. */
  readonly wrongs: string[] = [];
  verifiedDownloads = 0;
  private running = true;
  private readonly loops: Promise<void>[] = [];

  constructor(
    private readonly api: Client,
    private seed: number,
    private readonly notes?: number,
  ) {}

  /** Repeats `action`, with a pause after each time, until `stop`. */
  keep(action: 'upload' | 'download' | 'convert' | 'preview', pauseMs: number) {
    const loop = async () => {
      for (let round = 0; this.running; round++) {
        await this[action](round);
        await sleep(pauseMs);
      }
    };
    this.loops.push(loop());
    return this;
  }

  async stop() {
    this.running = false;
    await Promise.all(this.loops);
  }

  private async upload() {
    const body = await this.call('/v1/tones', { body: tune(this.seed++, this.notes) });
    if (body) this.accepted.push(JSON.parse(body.toString()).id);
  }

  private async download(round: number) {
    for (const { url, sha256 } of (await this.readyTone(round))?.renditions ?? []) {
      const body = await this.call(url);
      if (body && sha256Of(body) !== sha256) this.wrongs.push(`${url} gave ${body.length} bytes with another hash`);
      else if (body) this.verifiedDownloads++;
    }
  }

  private async convert(round: number) {
    await this.call(`/v1/convert?to=${TARGETS[round % TARGETS.length]}`, { body: tune(this.seed++, this.notes) });
  }

  private async preview(round: number) {
    const tone = await this.readyTone(round);
    const format = AUDIO_FORMATS[round % AUDIO_FORMATS.length];
    if (tone) await this.call(`/v1/tones/${tone.id}/preview.${format}?duration=${5 + (round % 20)}`);
  }

  private async readyTone(round: number) {
    const page = await this.call('/v1/tones?status=ready&limit=10');
    const items = page ? JSON.parse(page.toString()).items : [];
    return items[round % items.length];
  }

  /** The whole body of a successful answer. */
  private async call(path: string, call?: Call) {
    let status: number | 'lost' = 'lost';
    try {
      const response = await this.api.fetch(path, call);
      const body = Buffer.from(await response.arrayBuffer());
      status = response.status;
      if (!response.ok && status !== 503) this.wrongs.push(`${path} answered ${status}: ${body}`);
      return response.ok ? body : undefined;
    } catch {
      return undefined;
    } finally {
      this.answers[status] = (this.answers[status] ?? 0) + 1;
    }
  }
}
