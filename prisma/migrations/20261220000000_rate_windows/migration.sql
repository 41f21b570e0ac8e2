-- Unlogged: counting a request should not wait for the disk, and a crash only resets the counts.
CREATE UNLOGGED TABLE "rate_windows" (
    "key" VARCHAR(255) NOT NULL,
    "points" INTEGER NOT NULL DEFAULT 0,
    "expire" BIGINT,

    CONSTRAINT "rate_windows_pkey" PRIMARY KEY ("key")
);
