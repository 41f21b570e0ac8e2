CREATE TYPE "Effort" AS ENUM ('light', 'medium', 'heavy');

ALTER TABLE "jobs"
  ADD COLUMN "effort" "Effort" NOT NULL DEFAULT 'light',
  ADD COLUMN "wanted_until" TIMESTAMPTZ(3),
  ADD COLUMN "bytes" INTEGER NOT NULL DEFAULT 0;

CREATE INDEX "jobs_wanted_until_idx" ON "jobs"("wanted_until");

ALTER TABLE "objects" ADD COLUMN "one_off" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "tenants" ADD COLUMN "previews" TEXT[] DEFAULT ARRAY['mp3']::TEXT[];
