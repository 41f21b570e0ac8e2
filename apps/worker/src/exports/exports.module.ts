import { Module } from '@nestjs/common';
import { ExportContents } from './export-contents.js';
import { ExportWriter } from './export-writer.js';

@Module({ providers: [ExportContents, ExportWriter] })
export class ExportsModule {}
