import { Module } from '@nestjs/common';
import { JobResults } from './job-results.js';
import { JobsController } from './jobs.controller.js';

@Module({ controllers: [JobsController], providers: [JobResults] })
export class JobsModule {}
