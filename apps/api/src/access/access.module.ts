import { Module } from '@nestjs/common';
import { AccessController } from './access.controller.js';
import { TenantsController } from './tenants.controller.js';

@Module({ controllers: [AccessController, TenantsController] })
export class AccessModule {}
