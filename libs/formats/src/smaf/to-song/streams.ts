import type { AudioClip, Wave } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { decodeWave, smafSampleFormat } from '../coding/samples.js';
import { smafChunkNumber, smafChunks, smafGroup, type SmafScoreTrack } from '../document.js';
import type { PlainMessage } from '../exclusive/messages.js';
import { UNDECODABLE_WAVES } from './audio-track.js';
import { smafSetupMessages } from './handy-voices.js';
import { cached } from '../../song/collections.js';
import type { SongBuilder } from '../../song/song-builder.js';

export const StreamPanMode = { set: 0, followChannel: 1, off: 2 } as const;
const CENTRE = 64;

/** The stream waves of a score track, with the pairs and pans that messages have set so far. */
export class Streams {
  private readonly waves = new Map<number, Wave | undefined>();
  private readonly clips = new Map<string, AudioClip>();
  private readonly pans = new Map<number, number | undefined>();
  private readonly partners = new Map<number, number>();
  private readonly muted: boolean;

  constructor(
    private readonly song: SongBuilder,
    private readonly track: SmafScoreTrack,
    private readonly context: SmafContext,
  ) {
    this.muted = smafSetupMessages(track).find((message) => message.type === 'streamReserve')?.streams === 0;
  }

  pan({ stream, mode, pan }: Extract<PlainMessage, { type: 'streamPan' }>): void {
    const fixed = mode === StreamPanMode.set ? pan & 0x7f : CENTRE;
    this.pans.set(stream, mode === StreamPanMode.followChannel ? undefined : fixed);
  }

  pair({ unpair, first, second }: Extract<PlainMessage, { type: 'streamPair' }>): void {
    for (const stream of [first, second]) {
      this.partners.delete(this.partners.get(stream) ?? stream);
      this.partners.delete(stream);
    }
    if (!unpair && first !== second) this.partners.set(first, second).set(second, first);
  }

  /** What sounds when a stream is started: it, and the one that it is paired with. */
  clipsOf(stream: number): AudioClip[] {
    const partner = this.partners.get(stream);
    return (partner === undefined ? [stream] : [stream, partner]).flatMap((number) => {
      const [wave, pan] = [this.waveOf(number), this.pans.get(number)];
      return wave ? [cached(this.clips, `${number} ${pan}`, () => (pan === undefined ? { wave } : { wave, pan }))] : [];
    });
  }

  private waveOf(number: number): Wave | undefined {
    return cached(this.waves, number, () => {
      const chunk = smafChunks(smafGroup(this.track, 'Mtsp'), 'streamWave').find(
        (wave) => smafChunkNumber(wave) === number,
      );
      if (!chunk) {
        const message = `Stream ${number} is started but is not in the file, and is silent`;
        this.context.diagnostics.report('info', 'smaf-missing-wave', this.track.offset ?? 0, message);
        return undefined;
      }
      const wave = this.muted
        ? undefined
        : decodeWave(chunk.data, smafSampleFormat(chunk), chunk.offset ?? 0, this.context);
      if (!wave) this.song.omit(this.muted ? 'streams that the file mutes' : UNDECODABLE_WAVES);
      return wave;
    });
  }
}
