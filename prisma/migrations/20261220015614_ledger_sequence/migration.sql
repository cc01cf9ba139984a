-- DropIndex
DROP INDEX "usage_events_organization_id_occurred_at_idx";

-- AlterTable
ALTER TABLE "usage_events" ADD COLUMN     "sequence" BIGSERIAL NOT NULL;

-- CreateIndex
CREATE INDEX "usage_events_organization_id_occurred_at_sequence_idx" ON "usage_events"("organization_id", "occurred_at", "sequence");
