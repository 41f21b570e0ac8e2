import { Module } from '@nestjs/common';
import { FilesController } from './files.controller.js';
import { OneOffs } from './one-offs.js';

@Module({ controllers: [FilesController], providers: [OneOffs] })
export class FilesModule {}
