ALTER TABLE "handsets" ADD COLUMN "forward_lock" BOOLEAN NOT NULL DEFAULT false;
