import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { ChangesController } from './changes.controller.js';

@Module({ imports: [TonesModule], controllers: [ChangesController] })
export class FeedModule {}
