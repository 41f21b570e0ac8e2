CREATE TYPE "Publication" AS ENUM ('draft', 'published', 'withdrawn');

ALTER TYPE "Scope" ADD VALUE 'storefront';

ALTER TABLE "tenants"
    ADD COLUMN "require_review" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "require_territory" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "tones"
    ADD COLUMN "publication" "Publication" NOT NULL DEFAULT 'published',
    ADD COLUMN "provider" TEXT NOT NULL DEFAULT '',
    ADD COLUMN "path" TEXT,
    ADD COLUMN "label" TEXT,
    ADD COLUMN "album" TEXT,
    ADD COLUMN "upc" TEXT,
    ADD COLUMN "version_title" TEXT,
    ADD COLUMN "explicit" BOOLEAN,
    ADD COLUMN "offers" JSONB,
    ADD COLUMN "artwork" JSONB,
    ADD COLUMN "artwork_sha256" TEXT;

DROP INDEX "tones_tenant_id_sku_key";
CREATE UNIQUE INDEX "tones_tenant_id_sku_provider_key" ON "tones"("tenant_id", "sku", "provider");
CREATE INDEX "tones_tenant_id_publication_seq_idx" ON "tones"("tenant_id", "publication", "seq");
CREATE INDEX "tones_artwork_sha256_idx" ON "tones"("artwork_sha256");
DROP INDEX "tones_import_id_seq_idx";

ALTER TABLE "objects" ADD COLUMN "held_by" UUID[];

ALTER TABLE "import_items" ADD COLUMN "staged_id" UUID;

CREATE TABLE "tone_versions" (
    "tone_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "action" TEXT NOT NULL,
    "by" JSONB NOT NULL,
    "import_id" UUID,
    "changes" JSONB NOT NULL,

    CONSTRAINT "tone_versions_pkey" PRIMARY KEY ("tone_id", "version")
);

INSERT INTO "tone_versions" ("tone_id", "version", "at", "action", "by", "changes")
SELECT "id", "version", "updated_at", 'migrated', '{}', '{}' FROM "tones";

CREATE INDEX "tone_versions_import_id_tone_id_idx" ON "tone_versions"("import_id", "tone_id");

CREATE TABLE "tone_snapshots" (
    "tone_id" UUID NOT NULL,
    "version" INTEGER NOT NULL,
    "seq" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "record" JSONB NOT NULL,
    "objects" TEXT[],
    "made" TEXT[],
    "deleted" BOOLEAN NOT NULL,
    "ended_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "tone_snapshots_pkey" PRIMARY KEY ("tone_id", "version")
);

CREATE INDEX "tone_snapshots_tenant_id_deleted_seq_idx" ON "tone_snapshots"("tenant_id", "deleted", "seq");
CREATE INDEX "tone_snapshots_ended_at_idx" ON "tone_snapshots"("ended_at");
CREATE INDEX "tone_snapshots_objects_idx" ON "tone_snapshots" USING GIN ("objects") WITH (gin_pending_list_limit = 64);

CREATE TABLE "staged_changes" (
    "id" UUID NOT NULL,
    "seq" BIGSERIAL NOT NULL,
    "tone_id" UUID NOT NULL,
    "import_id" UUID,
    "status" "ToneStatus" NOT NULL DEFAULT 'processing',
    "draft" JSONB NOT NULL,
    "by" JSONB NOT NULL,
    "objects" TEXT[],
    "error" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "staged_changes_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "staged_changes_tone_id_seq_idx" ON "staged_changes"("tone_id", "seq");
CREATE INDEX "staged_changes_status_created_at_idx" ON "staged_changes"("status", "created_at");

CREATE TABLE "import_tones" (
    "import_id" UUID NOT NULL,
    "tone_seq" BIGINT NOT NULL,

    CONSTRAINT "import_tones_pkey" PRIMARY KEY ("import_id", "tone_seq")
);

INSERT INTO "import_tones"
SELECT "import_id", "seq" FROM "tones" WHERE "import_id" IS NOT NULL
UNION
SELECT item."import_id", tone."seq"
FROM "import_items" item
JOIN "imports" ON "imports"."id" = item."import_id" AND NOT "imports"."dry_run"
JOIN "tones" tone ON tone."id" = item."tone_id";

CREATE TABLE "bulk_tones" (
    "job_id" UUID NOT NULL,
    "tone_id" UUID NOT NULL,

    CONSTRAINT "bulk_tones_pkey" PRIMARY KEY ("job_id", "tone_id")
);
