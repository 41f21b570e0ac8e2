import { Body, Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  Access,
  type IssuedKey,
  issuedKeySchema,
  keySchema,
  type KeyView,
  type NewKey,
  newKeySchema,
  type Principal,
  principalSchema,
  tenantSchema,
  type TenantSettings,
  tenantSettingsSchema,
  type TenantView,
  ToneEvents,
} from '#catalog';
import { Caller, IdParam, Route, TenantId } from '../http/index.js';

@ApiTags('Access')
@Controller('v1')
export class AccessController {
  constructor(
    private readonly access: Access,
    private readonly events: ToneEvents,
  ) {}

  @Get('me')
  @Route({ scope: 'read', storefront: true, summary: 'The key, its scopes and its tenant', returns: principalSchema })
  me(@Caller() caller: Principal): Principal {
    return caller;
  }

  @Get('tenant')
  @Route({ scope: 'read', summary: "The tenant's settings", returns: tenantSchema })
  settings(@Caller() caller: Principal): TenantView {
    return caller.tenant;
  }

  @Patch('tenant')
  @Route({ scope: 'admin', summary: "Change the tenant's settings", returns: tenantSchema })
  async configure(
    @TenantId() tenantId: string,
    @Body({ schema: tenantSettingsSchema }) settings: TenantSettings,
  ): Promise<TenantView> {
    const tenant = await this.access.configure(tenantId, settings);
    this.events.edited();
    return tenant;
  }

  @Get('keys')
  @Route({ scope: 'admin', summary: "The tenant's API keys", returns: z.object({ items: z.array(keySchema) }) })
  async listKeys(@TenantId() tenantId: string): Promise<{ items: KeyView[] }> {
    return { items: await this.access.listKeys(tenantId) };
  }

  @Post('keys')
  @Route({ scope: 'admin', summary: 'Make an API key', status: 201, returns: issuedKeySchema })
  createKey(@TenantId() tenantId: string, @Body({ schema: newKeySchema }) key: NewKey): Promise<IssuedKey> {
    return this.access.createKey(tenantId, key);
  }

  @Delete('keys/:id')
  @Route({ scope: 'admin', summary: 'Revoke an API key, at once', returns: keySchema })
  revokeKey(@TenantId() tenantId: string, @IdParam() id: string): Promise<KeyView> {
    return this.access.revokeKey(tenantId, id, { keepAnAdmin: true });
  }
}
