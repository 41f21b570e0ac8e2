import { Module } from '@nestjs/common';
import { Idempotency } from './idempotency.js';

@Module({ providers: [Idempotency], exports: [Idempotency] })
export class UploadsModule {}
