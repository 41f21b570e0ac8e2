import { Module } from '@nestjs/common';
import { ObjectsModule } from '../objects/objects.module.js';
import { Derivations } from './derivations.js';
import { EngineVersion } from './engine-version.js';
import { ResultSpace } from './result-space.js';

const SERVICES = [Derivations, EngineVersion, ResultSpace];

@Module({ imports: [ObjectsModule], providers: SERVICES, exports: SERVICES })
export class DerivationsModule {}
