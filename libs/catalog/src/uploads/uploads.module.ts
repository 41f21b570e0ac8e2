import { Module } from '@nestjs/common';
import { ObjectsModule } from '../objects/objects.module.js';
import { TonesModule } from '../tones/tones.module.js';
import { Idempotency } from './idempotency.js';
import { Uploads } from './uploads.js';

@Module({ imports: [ObjectsModule, TonesModule], providers: [Idempotency, Uploads], exports: [Idempotency, Uploads] })
export class UploadsModule {}
