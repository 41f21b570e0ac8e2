import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Principal } from '#catalog';
import { Caller, Route } from '../http/index.js';
import { type Overview, overviewSchema, QueueOverview } from './queue-overview.js';

@ApiTags('Jobs')
@Controller('v1/queues')
export class QueuesController {
  constructor(private readonly overview: QueueOverview) {}

  @Get()
  @Route({ scope: 'admin', summary: "The tenant's pending, running and failed work", returns: overviewSchema })
  get(@Caller() { tenant }: Principal): Promise<Overview> {
    return this.overview.of(tenant);
  }
}
