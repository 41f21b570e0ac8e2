import { z } from 'zod';
import { AUDIO_FORMATS, TARGET_NAMES } from '#media';
import { storableText } from '../storable.js';

/** Each scope includes those before it. */
export const SCOPES = ['read', 'write', 'admin'] as const;

export const targetSchema = z.enum(TARGET_NAMES).meta({ id: 'Target' });

const scopeSchema = z.enum([...SCOPES, 'storefront']).meta({ id: 'Scope' });
const name = storableText(200).trim().min(1);
const settings = {
  targets: z.array(targetSchema).max(100).describe('The renditions made at ingest. Others are made on first request.'),
  recordingTargets: z
    .array(targetSchema)
    .max(100)
    .nullable()
    .describe('The same for recordings. With null, the default, WAV gets `targets` and other recordings get none.'),
  previews: z
    .array(z.enum(AUDIO_FORMATS))
    .max(100)
    .describe('The previews made at ingest; there may be none. Others are made on first request.'),
  copyRestrictions: z
    .enum(['report', 'enforce'])
    .describe('With `enforce`, a file that restricts copying is never converted.'),
  requireReview: z.boolean().describe('New tones start as drafts, and imports publish none.'),
  requireTerritory: z.boolean().describe('A link with no country gives only tones that are offered everywhere.'),
};

export const tenantSchema = z
  .object({
    id: z.uuid(),
    name: z.string(),
    operator: z.boolean().describe('Its admin keys also manage tenants and see the queues.'),
    ...settings,
  })
  .meta({ id: 'Tenant' });

export const tenantSettingsSchema = z.strictObject(settings).partial().meta({ id: 'TenantSettings' });

export const newTenantSchema = tenantSettingsSchema.extend({ name }).meta({ id: 'NewTenant' });

export const newKeySchema = z
  .strictObject({
    name,
    scopes: z
      .array(scopeSchema)
      .min(1)
      .describe('`admin` includes `write`, and that `read`. `storefront` alone sees only what is on sale.'),
  })
  .meta({ id: 'NewKey' });

export const keySchema = z
  .object({
    id: z.uuid(),
    name: z.string(),
    hint: z.string().describe('The last characters of the secret.'),
    scopes: z.array(scopeSchema),
    createdAt: z.iso.datetime(),
    revokedAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Key' });

export const issuedKeySchema = keySchema
  .extend({ secret: z.string().describe('Shown this once; only its hash is kept.') })
  .meta({ id: 'IssuedKey' });

export const principalSchema = z
  .object({ tenant: tenantSchema, key: keySchema.pick({ id: true, name: true, scopes: true }) })
  .meta({ id: 'Principal' });

export type TenantView = z.infer<typeof tenantSchema>;
export type TenantSettings = z.infer<typeof tenantSettingsSchema>;
export type NewTenant = z.infer<typeof newTenantSchema>;
export type NewKey = z.infer<typeof newKeySchema>;
export type KeyView = z.infer<typeof keySchema>;
export type IssuedKey = z.infer<typeof issuedKeySchema>;

/** Who a request comes from. */
export type Principal = z.infer<typeof principalSchema>;
