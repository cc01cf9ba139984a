-- CreateTable
CREATE TABLE "usage_imports" (
    "id" TEXT NOT NULL,
    "sequence" BIGSERIAL NOT NULL,
    "actor_type" TEXT NOT NULL,
    "actor_id" TEXT,
    "actor_name" TEXT,
    "options" JSONB NOT NULL,
    "organization_ids" TEXT[],
    "meter_keys" TEXT[],
    "first_at" TIMESTAMPTZ(3),
    "last_at" TIMESTAMPTZ(3),
    "rows" INTEGER NOT NULL,
    "skipped" INTEGER NOT NULL,
    "accepted" INTEGER,
    "duplicate" INTEGER,
    "refused" INTEGER,
    "source" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "id_scheme" TEXT,
    "undated_sample" TEXT[],
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "undone_at" TIMESTAMPTZ(3),

    CONSTRAINT "usage_imports_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "usage_imports_sequence_idx" ON "usage_imports"("sequence");
