ALTER TABLE "webhook_deliveries"
  ADD COLUMN "replays" INTEGER NOT NULL DEFAULT 0,
  ADD COLUMN "delivered_at" TIMESTAMPTZ(3);

UPDATE "webhook_deliveries" SET "delivered_at" = "last_attempt_at" WHERE "status" = 'succeeded';
