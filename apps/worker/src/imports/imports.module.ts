import { Module } from '@nestjs/common';
import { MakingModule } from '../making/making.module.js';
import { ArchiveSweeper } from './archive-sweeper.js';
import { BatchSaver } from './saving/batch-saver.js';
import { DryRun } from './saving/dry-run.js';
import { ImportPlanner } from './import-planner.js';
import { ImportStepper } from './import-stepper.js';

@Module({ imports: [MakingModule], providers: [ArchiveSweeper, BatchSaver, DryRun, ImportPlanner, ImportStepper] })
export class ImportsModule {}
