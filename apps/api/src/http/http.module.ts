import { Global, Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_PIPE } from '@nestjs/core';
import { AccessGuard } from './access.guard.js';
import { EventStreams } from './event-streams.js';
import { CountryHeader } from './country-header.js';
import { FileSender } from './file-sender.js';
import { ProblemFilter } from './problems.js';
import { RateLimiter } from './rate-limiter.js';
import { ResultSender } from './result-sender.js';
import { UploadReader } from './upload-reader.js';
import { SchemaPipe } from './validation.js';

/** What every route has around it. */
@Global()
@Module({
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_PIPE, useClass: SchemaPipe },
    { provide: APP_FILTER, useClass: ProblemFilter },
    EventStreams,
    CountryHeader,
    FileSender,
    RateLimiter,
    ResultSender,
    UploadReader,
  ],
  exports: [CountryHeader, EventStreams, FileSender, ResultSender, UploadReader],
})
export class HttpModule {}
