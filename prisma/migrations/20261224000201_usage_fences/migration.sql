CREATE TABLE "usage_fences" (
    "id" TEXT NOT NULL,
    "targets" JSONB NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "usage_fences_pkey" PRIMARY KEY ("id")
);
