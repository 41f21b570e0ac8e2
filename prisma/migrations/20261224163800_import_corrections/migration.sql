ALTER TABLE "imports" ADD COLUMN "undo" JSONB;

ALTER TABLE "import_items"
  ADD COLUMN "redo" JSONB,
  ADD COLUMN "publication" TEXT,
  ADD COLUMN "note" TEXT,
  ADD COLUMN "changes" JSONB,
  ADD COLUMN "undone" TEXT;

CREATE INDEX "import_items_import_id_tone_id_idx" ON "import_items"("import_id", "tone_id");

ALTER TABLE "exports" ADD COLUMN "missing" JSONB NOT NULL DEFAULT '[]';

CREATE TABLE "import_holds" (
    "tone_id" UUID NOT NULL,
    "import_id" UUID NOT NULL,
    "after" INTEGER NOT NULL,
    "hold" JSONB NOT NULL,

    CONSTRAINT "import_holds_pkey" PRIMARY KEY ("tone_id")
);

CREATE TABLE "release_listings" (
    "seq" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "provider" TEXT NOT NULL,
    "import_id" UUID NOT NULL,
    "import_seq" BIGINT NOT NULL,
    "dry_run" BOOLEAN NOT NULL,
    "ids" TEXT[],
    "sent_at" TIMESTAMPTZ(3) NOT NULL,
    "sku" TEXT,
    "listed_in" TEXT[],
    "offers" JSONB NOT NULL,

    CONSTRAINT "release_listings_pkey" PRIMARY KEY ("seq")
);

CREATE INDEX "release_listings_import_id_idx" ON "release_listings"("import_id");
CREATE INDEX "release_listings_tenant_id_sku_idx" ON "release_listings"("tenant_id", "sku");
CREATE INDEX "release_listings_ids_idx" ON "release_listings" USING GIN ("ids");
CREATE INDEX "release_listings_listed_in_idx" ON "release_listings" USING GIN ("listed_in");
