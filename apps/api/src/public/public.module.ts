import { Module } from '@nestjs/common';
import { ArtworkModule } from '../artwork/artwork.module.js';
import { PublicController } from './public.controller.js';
import { PublicFiles } from './public-files.js';

@Module({ imports: [ArtworkModule], controllers: [PublicController], providers: [PublicFiles] })
export class PublicModule {}
