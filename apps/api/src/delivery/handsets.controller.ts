import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  type HandsetEntry,
  type HandsetInput,
  handsetInputSchema,
  Handsets,
  handsetSchema,
  MOST_HANDSETS,
  storableText,
} from '#catalog';
import { Route, TenantId } from '../http/index.js';

const tableSchema = z.object({ items: z.array(handsetSchema) });
const newTableSchema = z.strictObject({ items: z.array(handsetInputSchema).max(MOST_HANDSETS) });
const HandsetId = (): ParameterDecorator => Param('id', { schema: storableText(200) });

@ApiTags('Handsets')
@Controller('v1/handsets')
export class HandsetsController {
  constructor(private readonly handsets: Handsets) {}

  @Get()
  @Route({ scope: 'read', summary: "The tenant's handset table", returns: tableSchema })
  list(@TenantId() tenantId: string): Promise<{ items: HandsetEntry[] }> {
    return this.handsets.list(tenantId);
  }

  @Post()
  @Route({ scope: 'admin', summary: 'Add a handset', status: 201, returns: handsetSchema })
  create(
    @TenantId() tenantId: string,
    @Body({ schema: handsetInputSchema }) input: HandsetInput,
  ): Promise<HandsetEntry> {
    return this.handsets.add(tenantId, input);
  }

  @Put()
  @Route({ scope: 'admin', summary: 'Replace the whole table', returns: tableSchema })
  replaceAll(
    @TenantId() tenantId: string,
    @Body({ schema: newTableSchema }) { items }: { items: HandsetInput[] },
  ): Promise<{ items: HandsetEntry[] }> {
    return this.handsets.replaceAll(tenantId, items);
  }

  @Post('adopt')
  @Route({ scope: 'admin', summary: "Take this release's generic entries", status: 200, returns: tableSchema })
  adopt(@TenantId() tenantId: string): Promise<{ items: HandsetEntry[] }> {
    return this.handsets.adoptGeneric(tenantId);
  }

  @Put(':id')
  @Route({ scope: 'admin', summary: 'Replace a handset', returns: handsetSchema })
  replace(
    @TenantId() tenantId: string,
    @HandsetId() id: string,
    @Body({ schema: handsetInputSchema }) input: HandsetInput,
  ): Promise<HandsetEntry> {
    return this.handsets.replace(tenantId, id, input);
  }

  @Delete(':id')
  @Route({ scope: 'admin', summary: 'Remove a handset', status: 204 })
  remove(@TenantId() tenantId: string, @HandsetId() id: string): Promise<void> {
    return this.handsets.remove(tenantId, id);
  }
}
