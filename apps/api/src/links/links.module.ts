import { Module } from '@nestjs/common';
import { Downloads } from './downloads.js';
import { DownloadsController } from './downloads.controller.js';
import { LinksController } from './links.controller.js';

@Module({ controllers: [LinksController, DownloadsController], providers: [Downloads] })
export class LinksModule {}
