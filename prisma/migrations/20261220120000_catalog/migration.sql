CREATE TYPE "Scope" AS ENUM ('read', 'write', 'admin');
CREATE TYPE "CopyRestrictions" AS ENUM ('report', 'enforce');
CREATE TYPE "ToneStatus" AS ENUM ('processing', 'ready', 'rejected');
CREATE TYPE "JobState" AS ENUM ('waiting', 'queued', 'running', 'done', 'failed');
CREATE TYPE "Lane" AS ENUM ('interactive', 'standard', 'bulk', 'io');

CREATE TABLE "tenants" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "operator" BOOLEAN NOT NULL DEFAULT false,
    "targets" TEXT[],
    "copy_restrictions" "CopyRestrictions" NOT NULL DEFAULT 'report',
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "tenants_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "tenants_name_key" ON "tenants"("name");

CREATE TABLE "api_keys" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "hint" TEXT NOT NULL,
    "scopes" "Scope"[],
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),
    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "api_keys_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE
);
CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");
CREATE INDEX "api_keys_tenant_id_idx" ON "api_keys"("tenant_id");

CREATE TABLE "signing_keys" (
    "id" TEXT NOT NULL,
    "tenant_id" UUID NOT NULL,
    "secret" BYTEA NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "retires_at" TIMESTAMPTZ(3),
    CONSTRAINT "signing_keys_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "signing_keys_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE
);
CREATE INDEX "signing_keys_tenant_id_idx" ON "signing_keys"("tenant_id");

CREATE TABLE "idempotent_requests" (
    "tenant_id" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "response" JSONB,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "idempotent_requests_pkey" PRIMARY KEY ("tenant_id", "key")
);
CREATE INDEX "idempotent_requests_expires_at_idx" ON "idempotent_requests"("expires_at");

CREATE TABLE "tones" (
    "id" UUID NOT NULL,
    "seq" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "status" "ToneStatus" NOT NULL,
    "sku" TEXT,
    "import_id" UUID,
    "version" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL,
    "file_name" TEXT,
    "sha256" TEXT NOT NULL,
    "bytes" INTEGER NOT NULL,
    "side_files" JSONB NOT NULL,
    "reading" JSONB NOT NULL,
    "supplied" JSONB NOT NULL,
    "embedded" JSONB NOT NULL,
    "title" TEXT,
    "artist" TEXT,
    "composer" TEXT,
    "lyricist" TEXT,
    "arranger" TEXT,
    "genre" TEXT,
    "language" TEXT,
    "isrc" TEXT,
    "copyright" TEXT,
    "comment" TEXT,
    "tags" TEXT[],
    "price" DECIMAL(16,4),
    "currency" TEXT,
    "territories" TEXT[],
    "available_from" TIMESTAMPTZ(3),
    "available_until" TIMESTAMPTZ(3),
    "custom" JSONB NOT NULL,
    "format" TEXT,
    "variant" TEXT,
    "note_count" INTEGER NOT NULL,
    "duration_ms" DOUBLE PRECISION NOT NULL,
    "polyphony" INTEGER NOT NULL,
    "rights" JSONB,
    "diagnostics" JSONB NOT NULL,
    "error" JSONB,
    "fingerprint" INTEGER[],
    "sketch" INTEGER[],
    "duplicate_of_id" UUID,
    "search" tsvector NOT NULL,
    "sort_title" TEXT NOT NULL,
    "sort_artist" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "tones_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "tones_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE RESTRICT ON UPDATE CASCADE,
    CONSTRAINT "tones_duplicate_of_id_fkey" FOREIGN KEY ("duplicate_of_id") REFERENCES "tones"("id") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE UNIQUE INDEX "tones_tenant_id_sku_key" ON "tones"("tenant_id", "sku");
CREATE INDEX "tones_tenant_id_seq_idx" ON "tones"("tenant_id", "seq");
CREATE INDEX "tones_tenant_id_status_seq_idx" ON "tones"("tenant_id", "status", "seq");
CREATE INDEX "tones_import_id_seq_idx" ON "tones"("import_id", "seq");
CREATE INDEX "tones_tenant_id_sort_title_seq_idx" ON "tones"("tenant_id", "sort_title", "seq");
CREATE INDEX "tones_tenant_id_sort_artist_seq_idx" ON "tones"("tenant_id", "sort_artist", "seq");
CREATE INDEX "tones_tenant_id_duration_ms_seq_idx" ON "tones"("tenant_id", "duration_ms", "seq");
CREATE INDEX "tones_tenant_id_updated_at_seq_idx" ON "tones"("tenant_id", "updated_at", "seq");
CREATE INDEX "tones_sha256_idx" ON "tones"("sha256");
CREATE INDEX "tones_duplicate_of_id_idx" ON "tones"("duplicate_of_id");
-- Every search reads a GIN index's whole pending list, so those lists are kept short (the figure is in kilobytes).
CREATE INDEX "tones_side_files_idx" ON "tones" USING GIN ("side_files" jsonb_path_ops) WITH (gin_pending_list_limit = 64);
CREATE INDEX "tones_sketch_idx" ON "tones" USING GIN ("sketch") WITH (gin_pending_list_limit = 64);
CREATE INDEX "tones_search_idx" ON "tones" USING GIN ("search") WITH (gin_pending_list_limit = 256);

CREATE TABLE "renditions" (
    "tone_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "engine" TEXT NOT NULL,
    "stale" BOOLEAN NOT NULL DEFAULT false,
    "sha256" TEXT,
    "bytes" INTEGER,
    "media_type" TEXT,
    "report" JSONB NOT NULL,
    "error" JSONB,
    CONSTRAINT "renditions_pkey" PRIMARY KEY ("tone_id", "name"),
    CONSTRAINT "renditions_tone_id_fkey" FOREIGN KEY ("tone_id") REFERENCES "tones"("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "renditions_sha256_idx" ON "renditions"("sha256");

CREATE TABLE "search_words" (
    "tenant_id" UUID NOT NULL,
    "word" TEXT NOT NULL,
    "deletions" INTEGER[],
    CONSTRAINT "search_words_pkey" PRIMARY KEY ("tenant_id", "word")
);
CREATE INDEX "search_words_deletions_idx" ON "search_words" USING GIN ("deletions") WITH (gin_pending_list_limit = 64);

CREATE TABLE "objects" (
    "sha256" TEXT NOT NULL,
    "bytes" INTEGER NOT NULL,
    "keep_until" TIMESTAMPTZ(3),
    CONSTRAINT "objects_pkey" PRIMARY KEY ("sha256")
);
CREATE INDEX "objects_keep_until_idx" ON "objects"("keep_until");

CREATE TABLE "jobs" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "key" TEXT,
    "lane" "Lane" NOT NULL,
    "state" "JobState" NOT NULL DEFAULT 'waiting',
    "payload" JSONB NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "interruptions" INTEGER NOT NULL DEFAULT 0,
    "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "result" JSONB,
    "error" JSONB,
    "request_id" TEXT,
    "run_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "lease_until" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3),
    CONSTRAINT "jobs_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "jobs_tenant_id_key_key" ON "jobs"("tenant_id", "key");
CREATE INDEX "jobs_tenant_id_lane_state_run_at_idx" ON "jobs"("tenant_id", "lane", "state", "run_at");
CREATE INDEX "jobs_state_lease_until_idx" ON "jobs"("state", "lease_until");
CREATE INDEX "jobs_expires_at_idx" ON "jobs"("expires_at");
