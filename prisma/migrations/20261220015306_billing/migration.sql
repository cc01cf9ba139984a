-- CreateEnum
CREATE TYPE "billing_interval" AS ENUM ('month', 'year');

-- CreateEnum
CREATE TYPE "subscription_status" AS ENUM ('trialing', 'active', 'past_due', 'unpaid', 'canceled', 'incomplete', 'incomplete_expired');

-- CreateEnum
CREATE TYPE "invoice_kind" AS ENUM ('subscription', 'plan_change', 'usage', 'other');

-- CreateEnum
CREATE TYPE "invoice_status" AS ENUM ('draft', 'open', 'paid', 'void', 'uncollectible');

-- CreateEnum
CREATE TYPE "statement_status" AS ENUM ('nothing_due', 'carried', 'pending', 'invoiced', 'external');

-- AlterTable
ALTER TABLE "statements" ADD COLUMN     "carried_in_cents" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "carried_to" TEXT,
ADD COLUMN     "invoice_id" TEXT,
ADD COLUMN     "lines" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN     "status" "statement_status" NOT NULL DEFAULT 'nothing_due',
ADD COLUMN     "usage_cents" BIGINT NOT NULL DEFAULT 0;

-- CreateTable
CREATE TABLE "billing_accounts" (
    "organization_id" TEXT NOT NULL,
    "stripe_customer_id" TEXT,
    "managed_plan_key" TEXT,
    "managed_since" TIMESTAMPTZ(3),
    "card" JSONB,
    "default_payment_method_id" TEXT,
    "balance_cents" BIGINT NOT NULL DEFAULT 0,
    "quote" JSONB,
    "checkout_expires_at" TIMESTAMPTZ(3),
    "idempotency_seed" TEXT NOT NULL,
    "synced_at" TIMESTAMPTZ(3),
    "sync_due_at" TIMESTAMPTZ(3),
    "closed_before" TEXT,
    "lease_token" TEXT,
    "lease_expires_at" TIMESTAMPTZ(3),

    CONSTRAINT "billing_accounts_pkey" PRIMARY KEY ("organization_id")
);

-- CreateTable
CREATE TABLE "subscriptions" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "stripe_subscription_id" TEXT NOT NULL,
    "plan_key" TEXT NOT NULL,
    "status" "subscription_status" NOT NULL,
    "interval" "billing_interval" NOT NULL,
    "seats" INTEGER NOT NULL,
    "unit_price_cents" INTEGER NOT NULL,
    "period_start" TIMESTAMPTZ(3) NOT NULL,
    "period_end" TIMESTAMPTZ(3) NOT NULL,
    "trial_end" TIMESTAMPTZ(3),
    "trial_notice_at" TIMESTAMPTZ(3),
    "cancel_at" TIMESTAMPTZ(3),
    "canceled_at" TIMESTAMPTZ(3),
    "scheduled_change" JSONB,
    "pending_change" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "subscriptions_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "invoices" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "sequence" BIGSERIAL NOT NULL,
    "stripe_invoice_id" TEXT NOT NULL,
    "stripe_subscription_id" TEXT,
    "stripe_payment_id" TEXT,
    "number" TEXT,
    "kind" "invoice_kind" NOT NULL,
    "status" "invoice_status" NOT NULL,
    "plan_key" TEXT,
    "interval" "billing_interval",
    "month" TEXT NOT NULL,
    "period_start" TIMESTAMPTZ(3) NOT NULL,
    "period_end" TIMESTAMPTZ(3) NOT NULL,
    "total_cents" BIGINT NOT NULL,
    "amount_due_cents" BIGINT NOT NULL,
    "lines" JSONB NOT NULL,
    "hosted_url" TEXT,
    "pdf_url" TEXT,
    "needs_authentication" BOOLEAN NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "issued_at" TIMESTAMPTZ(3),
    "failed_at" TIMESTAMPTZ(3),
    "next_attempt_at" TIMESTAMPTZ(3),
    "paid_at" TIMESTAMPTZ(3),

    CONSTRAINT "invoices_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "stripe_events" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,
    "processed_at" TIMESTAMPTZ(3),
    "failures" INTEGER NOT NULL DEFAULT 0,
    "last_error" TEXT,

    CONSTRAINT "stripe_events_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "sales_requests" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "plan_key" TEXT NOT NULL,
    "email" TEXT,
    "message" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sales_requests_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "cancellations" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "plan_key" TEXT NOT NULL,
    "reason" TEXT,
    "feedback" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "cancellations_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateIndex
CREATE INDEX "billing_accounts_stripe_customer_id_idx" ON "billing_accounts"("stripe_customer_id");

-- CreateIndex
CREATE INDEX "billing_accounts_sync_due_at_idx" ON "billing_accounts"("sync_due_at");

-- CreateIndex
CREATE UNIQUE INDEX "subscriptions_organization_id_stripe_subscription_id_key" ON "subscriptions"("organization_id", "stripe_subscription_id");

-- CreateIndex
CREATE INDEX "invoices_organization_id_created_at_sequence_idx" ON "invoices"("organization_id", "created_at", "sequence");

-- CreateIndex
CREATE UNIQUE INDEX "invoices_organization_id_stripe_invoice_id_key" ON "invoices"("organization_id", "stripe_invoice_id");

-- CreateIndex
CREATE INDEX "stripe_events_processed_at_idx" ON "stripe_events"("processed_at");

-- CreateIndex
CREATE INDEX "sales_requests_created_at_idx" ON "sales_requests"("created_at");

-- CreateIndex
CREATE INDEX "cancellations_created_at_idx" ON "cancellations"("created_at");

-- CreateIndex
CREATE INDEX "statements_status_idx" ON "statements"("status");
