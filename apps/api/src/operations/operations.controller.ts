import { Controller, Get, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Registry } from 'prom-client';
import { z } from 'zod';
import { Health, type Readiness } from '#platform';
import { noteCause } from '../http/failure-causes.js';
import { Route } from '../http/route.js';

const serviceName = z.enum(['database', 'queue', 'store']);
const livenessSchema = z.object({ status: z.literal('ok') }).meta({ id: 'Liveness' });
const readinessSchema = z
  .object({
    status: z.enum(['ready', 'unavailable']),
    down: z.array(serviceName),
    services: z.record(serviceName, z.enum(['up', 'down'])),
  })
  .meta({ id: 'Readiness' });

@ApiTags('Operations')
@Controller()
export class OperationsController {
  constructor(
    private readonly registry: Registry,
    private readonly health: Health,
  ) {}

  @Get('healthz')
  @Route({ scope: 'public', summary: 'Whether the process is alive', returns: livenessSchema })
  live(): z.infer<typeof livenessSchema> {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Route({ scope: 'public', summary: 'Whether each service answers; 503 when one does not', returns: readinessSchema })
  async ready(@Res({ passthrough: true }) reply: FastifyReply): Promise<Readiness> {
    const readiness = await this.health.check();
    if (readiness.status !== 'ready') noteCause(reply.code(503), this.health.outage());
    return readiness;
  }

  @Get('metrics')
  @Route({ scope: 'public', summary: 'Prometheus metrics of this process', text: ['text/plain'] })
  metrics(@Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    void reply.type(this.registry.contentType);
    return this.registry.metrics();
  }
}
