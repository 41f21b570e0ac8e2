import { Module } from '@nestjs/common';
import { DownloadCounter, DownloadReports } from '#catalog';
import { ReportsController } from './reports.controller.js';

@Module({ controllers: [ReportsController], providers: [DownloadCounter, DownloadReports], exports: [DownloadCounter] })
export class ReportsModule {}
