import { Injectable } from '@nestjs/common';
import { Logger } from '#platform';
import { ffmpegShortcomings } from '#render/node';

/** Says at start-up what this machine cannot play or write, and what to install. */
@Injectable()
export class FfmpegNotice {
  constructor(private readonly log: Logger) {}

  /** Nothing waits for it: ffmpeg is slow to load. */
  onApplicationBootstrap(): void {
    void ffmpegShortcomings().then((messages) => messages.forEach((message) => this.log.info(message)));
  }
}
