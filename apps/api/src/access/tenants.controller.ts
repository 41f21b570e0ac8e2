import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  Access,
  type IssuedKey,
  issuedKeySchema,
  type NewKey,
  newKeySchema,
  type NewTenant,
  newTenantSchema,
  tenantSchema,
  type TenantView,
} from '#catalog';
import { IdParam, Route } from '../http/index.js';

@ApiTags('Access')
@Controller('v1/tenants')
export class TenantsController {
  constructor(private readonly access: Access) {}

  @Get()
  @Route({ scope: 'operator', summary: 'All tenants', returns: z.object({ items: z.array(tenantSchema) }) })
  async list(): Promise<{ items: TenantView[] }> {
    return { items: await this.access.listTenants() };
  }

  @Post()
  @Route({ scope: 'operator', summary: 'Make a tenant', status: 201, returns: tenantSchema })
  create(@Body({ schema: newTenantSchema }) tenant: NewTenant): Promise<TenantView> {
    return this.access.createTenant(tenant);
  }

  @Post(':id/keys')
  @Route({ scope: 'operator', summary: 'Make an API key for a tenant', status: 201, returns: issuedKeySchema })
  createKey(@IdParam() id: string, @Body({ schema: newKeySchema }) key: NewKey): Promise<IssuedKey> {
    return this.access.createKey(id, key);
  }
}
