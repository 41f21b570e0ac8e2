import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { ToneSearch } from './tone-search.js';

@Module({ imports: [TonesModule], providers: [ToneSearch], exports: [ToneSearch] })
export class SearchModule {}
