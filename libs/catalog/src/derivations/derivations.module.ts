import { Module } from '@nestjs/common';
import { ObjectsModule } from '../objects/objects.module.js';
import { Derivations } from './derivations.js';
import { EngineVersion } from './engine-version.js';

@Module({ imports: [ObjectsModule], providers: [Derivations, EngineVersion], exports: [Derivations, EngineVersion] })
export class DerivationsModule {}
