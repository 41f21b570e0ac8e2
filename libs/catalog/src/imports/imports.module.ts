import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { UploadsModule } from '../uploads/uploads.module.js';
import { WebhooksModule } from '../webhooks/webhooks.module.js';
import { ImportLifecycle } from './import-lifecycle.js';
import { Imports } from './imports.js';

@Module({
  imports: [TonesModule, UploadsModule, WebhooksModule],
  providers: [ImportLifecycle, Imports],
  exports: [ImportLifecycle, Imports],
})
export class ImportsModule {}
