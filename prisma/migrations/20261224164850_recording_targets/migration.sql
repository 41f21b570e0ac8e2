ALTER TABLE "tenants" ADD COLUMN "recording_targets" JSONB;
