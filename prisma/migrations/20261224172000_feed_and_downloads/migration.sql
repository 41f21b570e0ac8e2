ALTER TABLE "tones" ADD COLUMN "has_cover" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "feed_entries" (
    "id" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "position" BIGINT,
    "tone_id" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "shown" BOOLEAN NOT NULL,

    CONSTRAINT "feed_entries_pkey" PRIMARY KEY ("id")
);

-- The feed starts with every tone that there is, and with the dates that are still to come.
WITH terms AS (
    SELECT id, COALESCE((offer ->> 'availableFrom')::timestamptz, '-infinity') AS begins,
        COALESCE((offer ->> 'availableUntil')::timestamptz, 'infinity') AS ends
    FROM tones, jsonb_array_elements(COALESCE(NULLIF(offers, 'null'), jsonb_build_array(
        jsonb_build_object('availableFrom', available_from, 'availableUntil', available_until)))) AS offer
    WHERE status = 'ready' AND publication = 'published'
)
INSERT INTO feed_entries (tenant_id, position, tone_id, type, at, shown)
SELECT tenant_id, row_number() OVER (PARTITION BY tenant_id ORDER BY seq), id, 'created', LEAST(updated_at, now()),
    current.id IS NOT NULL
FROM tones LEFT JOIN (SELECT DISTINCT id FROM terms WHERE begins <= now() AND now() < ends) AS current USING (id)
UNION ALL
SELECT DISTINCT tenant_id, NULL::bigint, id, type, at, true
FROM terms JOIN tones USING (id), LATERAL (VALUES ('offer-began', begins), ('offer-ended', ends)) AS dates(type, at)
WHERE begins < ends AND at > now() AND isfinite(at);

CREATE INDEX "feed_entries_tenant_id_position_at_id_idx" ON "feed_entries"("tenant_id", "position", "at", "id");
CREATE INDEX "feed_entries_tone_id_at_idx" ON "feed_entries"("tone_id", "at");

CREATE TABLE "counted_downloads" (
    "link" TEXT NOT NULL,
    "tenant_id" UUID NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "tone_id" UUID NOT NULL,
    "target" TEXT NOT NULL,
    "territory" TEXT,
    "price" DECIMAL(16,4),
    "currency" TEXT,
    "sku" TEXT,
    "provider" TEXT,
    "isrc" TEXT,
    "label" TEXT,
    "title" TEXT,
    "artist" TEXT,

    CONSTRAINT "counted_downloads_pkey" PRIMARY KEY ("link")
);

CREATE INDEX "counted_downloads_tenant_id_at_idx" ON "counted_downloads"("tenant_id", "at");
