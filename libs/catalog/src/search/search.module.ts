import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { ToneSearch } from './tone-search.js';
import { ToneValues } from './tone-values.js';

@Module({ imports: [TonesModule], providers: [ToneSearch, ToneValues], exports: [ToneSearch, ToneValues] })
export class SearchModule {}
