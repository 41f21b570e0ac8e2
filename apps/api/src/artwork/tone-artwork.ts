import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  type ArtworkOptions,
  coverDerivation,
  coverFileOf,
  DEFAULT_ARTWORK,
  Derivations,
  notFound,
  Objects,
  Refusal,
  Tones,
  type ToneRecord,
  type ToneView,
} from '#catalog';
import { Settings } from '#platform';
import { hangUpOf, ResultSender, UploadReader } from '../http/index.js';
import { ToneEditor } from '../tones/tone-editor.js';

/** Takes a tone's artwork, and sends it at a size. Only a worker ever opens the picture. */
@Injectable()
export class ToneArtwork {
  constructor(
    private readonly settings: Settings,
    private readonly tones: Tones,
    private readonly reader: UploadReader,
    private readonly objects: Objects,
    private readonly derivations: Derivations,
    private readonly editor: ToneEditor,
    private readonly sender: ResultSender,
  ) {}

  /** The picture is resized once first, so that one which cannot be shown never replaces one that can. */
  async replace(reply: FastifyReply, tenantId: string, id: string, fileName?: string): Promise<ToneView> {
    await this.tones.get(tenantId, id);
    const { file, sideFiles, contents } = await this.reader.read(reply.request, fileName);
    if (sideFiles.length > 0) throw new Refusal('invalid-request', 'Artwork is one picture, without side files');
    if (file.bytes > this.settings.maxFileBytes) {
      throw new Refusal('limit-file-size', `The limit is ${this.settings.maxFileBytes} bytes in a picture`);
    }
    await this.objects.put(contents);
    const trial = coverDerivation(file, DEFAULT_ARTWORK);
    await this.derivations.make(tenantId, trial, [], { gone: () => hangUpOf(reply) });
    return this.editor.apply(reply, id, { artwork: { ...file, name: file.name ?? 'artwork' }, fields: {} });
  }

  remove(reply: FastifyReply, id: string): Promise<ToneView> {
    return this.editor.apply(reply, id, { artwork: null, fields: {} });
  }

  /** `onMade` is called before anything is sent, and may still refuse. */
  send(reply: FastifyReply, tone: ToneRecord, options: ArtworkOptions, onMade?: () => void): Promise<void> {
    const derivation = coverDerivation(coverFileOf(tone) ?? notFound('artwork'), options, !tone.artwork);
    return this.sender.send(reply, (waiter) => this.derivations.make(tone.tenantId, derivation, [], waiter), onMade);
  }
}
