import { existsSync } from 'node:fs';
import fastifyStatic from '@fastify/static';
import { Module, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { packagePath } from '#platform';
import { QueueOverview } from './queue-overview.js';
import { QueuesController } from './queues.controller.js';

/** Serves the console's files at `/`, and the one route that only the console needs. */
@Module({ controllers: [QueuesController], providers: [QueueOverview] })
export class ConsoleModule implements OnModuleInit {
  constructor(private readonly host: HttpAdapterHost) {}

  onModuleInit(): void {
    const root = packagePath('dist/console');
    if (!existsSync(root)) return;
    const server = this.host.httpAdapter.getInstance<FastifyInstance>();
    // Without the wildcard each file gets a route, and every other path stays the API's own 404.
    void server.register(fastifyStatic, { root, wildcard: false, decorateReply: false });
  }
}
