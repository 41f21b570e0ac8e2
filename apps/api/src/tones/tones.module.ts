import { Module } from '@nestjs/common';
import { ToneCatalog } from './tone-catalog.js';
import { ToneFiles } from './tone-files.js';
import { ToneFilesController } from './tone-files.controller.js';
import { TonesController } from './tones.controller.js';

@Module({ controllers: [TonesController, ToneFilesController], providers: [ToneCatalog, ToneFiles] })
export class TonesModule {}
