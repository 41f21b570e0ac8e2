import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { DerivationsModule } from '../derivations/derivations.module.js';
import { ObjectsModule } from '../objects/objects.module.js';
import { Duplicates } from './duplicates.js';
import { Ingestion } from './ingestion.js';
import { Renditions } from './renditions.js';
import { Replacement } from './replacement.js';
import { Staging } from './staging.js';
import { ToneEvents } from './tone-events.js';
import { ToneRepository } from './tone-repository.js';
import { ToneWriter } from './tone-writer.js';
import { Tones } from './tones.js';

const SERVICES = [
  Duplicates,
  Ingestion,
  Renditions,
  Replacement,
  Staging,
  ToneEvents,
  ToneRepository,
  Tones,
  ToneWriter,
];

@Module({ imports: [AccessModule, DerivationsModule, ObjectsModule], providers: SERVICES, exports: SERVICES })
export class TonesModule {}
