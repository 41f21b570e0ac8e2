import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { ArtworkController } from './artwork.controller.js';
import { ToneArtwork } from './tone-artwork.js';

@Module({ imports: [TonesModule], controllers: [ArtworkController], providers: [ToneArtwork], exports: [ToneArtwork] })
export class ArtworkModule {}
