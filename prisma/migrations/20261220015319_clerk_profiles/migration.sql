-- AlterTable
ALTER TABLE "audit_entries" ADD COLUMN     "actor_name" TEXT;

-- CreateTable
CREATE TABLE "clerk_profiles" (
    "id" TEXT NOT NULL,
    "name" TEXT,
    "email" TEXT,
    "contact_id" TEXT,
    "changed_at" TIMESTAMPTZ(3) NOT NULL,
    "deleted" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "clerk_profiles_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "clerk_profiles_contact_id_idx" ON "clerk_profiles"("contact_id");
