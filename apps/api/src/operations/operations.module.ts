import { Global, Module } from '@nestjs/common';
import { OperationsController } from './operations.controller.js';
import { RateLimiter } from './rate-limiter.js';

@Global()
@Module({ controllers: [OperationsController], providers: [RateLimiter], exports: [RateLimiter] })
export class OperationsModule {}
