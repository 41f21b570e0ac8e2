import { Module } from '@nestjs/common';
import { ImportEvents } from './import-events.js';
import { ImportsController } from './imports.controller.js';

@Module({ controllers: [ImportsController], providers: [ImportEvents] })
export class ImportsModule {}
