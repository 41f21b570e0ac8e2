import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { TonesModule } from '../tones/tones.module.js';
import { UploadsModule } from '../uploads/uploads.module.js';
import { WebhooksModule } from '../webhooks/webhooks.module.js';
import { ImportLifecycle } from './import-lifecycle.js';
import { ImportUndoing } from './import-undoing.js';
import { Imports } from './imports.js';

@Module({
  imports: [HistoryModule, TonesModule, UploadsModule, WebhooksModule],
  providers: [ImportLifecycle, ImportUndoing, Imports],
  exports: [ImportLifecycle, ImportUndoing, Imports],
})
export class ImportsModule {}
