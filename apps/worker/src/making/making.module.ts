import { Module } from '@nestjs/common';
import { DeriveHandler } from './derive-handler.js';
import { Engine } from './engine.js';
import { FfmpegNotice } from './ffmpeg-notice.js';
import { IngestHandler } from './ingest-handler.js';

@Module({ providers: [Engine, DeriveHandler, FfmpegNotice, IngestHandler], exports: [Engine] })
export class MakingModule {}
