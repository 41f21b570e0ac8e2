import { type Abstract, type DynamicModule, Module, type Provider } from '@nestjs/common';
import pg from 'pg';
import { Registry } from 'prom-client';
import { Database } from './database/database.js';
import { Notices } from './database/notices.js';
import { Health } from './health.js';
import { Platform } from './platform.js';
import { Queues } from './queue/queues.js';
import { Settings } from './settings/settings.js';
import { ObjectStore } from './store/object-store.js';
import { Logger } from './telemetry/logger.js';

/** Makes each part of the platform injectable by its type, everywhere. */
@Module({})
export class PlatformModule {
  static on(platform: Platform): DynamicModule {
    const part = <Name extends keyof Platform>(provide: Abstract<Platform[Name]>, name: Name): Provider => ({
      provide,
      useFactory: () => platform[name],
    });
    const providers = [
      { provide: Platform, useValue: platform },
      part(Settings, 'settings'),
      part(Logger, 'log'),
      part(Registry, 'metrics'),
      part(Database, 'db'),
      part(pg.Pool, 'pool'),
      part(Notices, 'notices'),
      part(Queues, 'queues'),
      part(ObjectStore, 'store'),
      part(Health, 'health'),
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
