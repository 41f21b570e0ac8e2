CREATE TYPE "TransferStatus" AS ENUM ('running', 'done', 'failed');
CREATE TYPE "ItemState" AS ENUM ('waiting', 'processing', 'ready', 'rejected', 'skipped');

CREATE TABLE "imports" (
    "id" UUID NOT NULL,
    "seq" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "name" TEXT,
    "status" "TransferStatus" NOT NULL DEFAULT 'running',
    "run" INTEGER NOT NULL DEFAULT 1,
    "planned" BOOLEAN NOT NULL DEFAULT false,
    "cancelled" BOOLEAN NOT NULL DEFAULT false,
    "dry_run" BOOLEAN NOT NULL,
    "options" JSONB NOT NULL,
    "bytes" BIGINT NOT NULL,
    "manifest_name" TEXT,
    "manifests" JSONB NOT NULL DEFAULT '[]',
    "name_encoding" TEXT,
    "counts" JSONB,
    "error" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "finished_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3),
    CONSTRAINT "imports_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "imports_tenant_id_seq_idx" ON "imports"("tenant_id", "seq");

CREATE TABLE "import_items" (
    "import_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "state" "ItemState" NOT NULL,
    "manifest" TEXT,
    "row" INTEGER,
    "path" TEXT,
    "sku" TEXT,
    "has_file" BOOLEAN NOT NULL,
    "work" JSONB,
    "digest" TEXT,
    "action" TEXT,
    "tone_id" UUID,
    "code" TEXT,
    "message" TEXT,
    CONSTRAINT "import_items_pkey" PRIMARY KEY ("import_id", "position"),
    CONSTRAINT "import_items_import_id_fkey" FOREIGN KEY ("import_id") REFERENCES "imports"("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "import_items_import_id_state_position_idx" ON "import_items"("import_id", "state", "position");

CREATE TABLE "exports" (
    "id" UUID NOT NULL,
    "seq" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "status" "TransferStatus" NOT NULL DEFAULT 'running',
    "format" TEXT NOT NULL,
    "import_id" UUID,
    "parts" JSONB NOT NULL DEFAULT '[]',
    "error" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3),
    CONSTRAINT "exports_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "exports_tenant_id_seq_idx" ON "exports"("tenant_id", "seq");

CREATE TABLE "handset_tables" (
    "tenant_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    CONSTRAINT "handset_tables_pkey" PRIMARY KEY ("tenant_id")
);

CREATE TABLE "handsets" (
    "tenant_id" UUID NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "user_agent" TEXT,
    "profile_url" TEXT,
    "targets" TEXT[],
    "polyphony" INTEGER,
    "max_bytes" INTEGER,
    CONSTRAINT "handsets_pkey" PRIMARY KEY ("tenant_id", "id")
);

CREATE TABLE "downloads" (
    "token" TEXT NOT NULL,
    "tenant_id" UUID NOT NULL,
    "tone_id" UUID NOT NULL,
    "choice" JSONB NOT NULL,
    "status" INTEGER,
    "reported_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "downloads_pkey" PRIMARY KEY ("token")
);
CREATE INDEX "downloads_tone_id_status_idx" ON "downloads"("tone_id", "status");
CREATE INDEX "downloads_status_expires_at_idx" ON "downloads"("status", "expires_at");

CREATE TABLE "webhooks" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "url" TEXT NOT NULL,
    "events" TEXT[],
    "secret" TEXT NOT NULL,
    "enabled" BOOLEAN NOT NULL DEFAULT true,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "webhooks_tenant_id_idx" ON "webhooks"("tenant_id");

CREATE TABLE "webhook_deliveries" (
    "id" UUID NOT NULL,
    "seq" BIGSERIAL NOT NULL,
    "webhook_id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "next_attempt_at" TIMESTAMPTZ(3),
    "response_status" INTEGER,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "webhook_deliveries_webhook_id_fkey" FOREIGN KEY ("webhook_id") REFERENCES "webhooks"("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "webhook_deliveries_webhook_id_seq_idx" ON "webhook_deliveries"("webhook_id", "seq");
CREATE INDEX "webhook_deliveries_webhook_id_next_attempt_at_idx" ON "webhook_deliveries"("webhook_id", "next_attempt_at");
CREATE INDEX "webhook_deliveries_created_at_idx" ON "webhook_deliveries"("created_at");
