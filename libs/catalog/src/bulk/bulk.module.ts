import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { BulkWork } from './bulk-work.js';

@Module({ imports: [TonesModule], providers: [BulkWork], exports: [BulkWork] })
export class BulkModule {}
