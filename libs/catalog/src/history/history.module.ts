import { Module } from '@nestjs/common';
import { ObjectsModule } from '../objects/objects.module.js';
import { TonesModule } from '../tones/tones.module.js';
import { ImportUndo } from './import-undo.js';
import { Restoration } from './restoration.js';
import { ToneHistory } from './tone-history.js';

@Module({
  imports: [ObjectsModule, TonesModule],
  providers: [ImportUndo, Restoration, ToneHistory],
  exports: [ImportUndo, ToneHistory],
})
export class HistoryModule {}
