import { Module } from '@nestjs/common';
import { BulkController } from './bulk.controller.js';
import { HistoryController } from './history.controller.js';
import { Storefront } from './storefront.js';
import { ToneCatalog } from './tone-catalog.js';
import { ToneEditor } from './tone-editor.js';
import { ToneFiles } from './tone-files.js';
import { ToneFilesController } from './tone-files.controller.js';
import { ToneUploads } from './tone-uploads.js';
import { ToneValuesController } from './tone-values.controller.js';
import { TonesController } from './tones.controller.js';

@Module({
  controllers: [TonesController, BulkController, HistoryController, ToneValuesController, ToneFilesController],
  providers: [Storefront, ToneCatalog, ToneEditor, ToneFiles, ToneUploads],
  exports: [Storefront, ToneEditor],
})
export class TonesModule {}
