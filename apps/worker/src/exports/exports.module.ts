import { Module } from '@nestjs/common';
import { ExportWriter } from './export-writer.js';

@Module({ providers: [ExportWriter] })
export class ExportsModule {}
