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

-- CreateEnum
CREATE TYPE "meter_kind" AS ENUM ('monthly', 'daily', 'gauge');

-- CreateEnum
CREATE TYPE "policy" AS ENUM ('hard_limit', 'warn', 'bill');

-- CreateEnum
CREATE TYPE "feature_kind" AS ENUM ('boolean', 'number');

-- CreateEnum
CREATE TYPE "mail_status" AS ENUM ('pending', 'sent', 'rejected', 'unsent');

-- CreateEnum
CREATE TYPE "delivery_status" AS ENUM ('pending', 'succeeded', 'failed');

-- CreateEnum
CREATE TYPE "role" AS ENUM ('viewer', 'ingest', 'billing', 'account_admin');

-- CreateEnum
CREATE TYPE "event_mode" AS ENUM ('live', 'test', 'history');

-- CreateEnum
CREATE TYPE "hold_status" AS ENUM ('open', 'settled', 'released');

-- CreateEnum
CREATE TYPE "alert_kind" AS ENUM ('quota', 'budget', 'quota_forecast', 'budget_forecast');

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
CREATE TABLE "statements" (
    "organization_id" TEXT NOT NULL,
    "month" TEXT NOT NULL,
    "status" "statement_status" NOT NULL DEFAULT 'nothing_due',
    "lines" JSONB NOT NULL DEFAULT '[]',
    "usage_cents" BIGINT NOT NULL DEFAULT 0,
    "carried_in_cents" BIGINT NOT NULL DEFAULT 0,
    "carried_to" TEXT,
    "invoice_id" TEXT,
    "finalized_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "statements_pkey" PRIMARY KEY ("organization_id","month")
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

-- CreateTable
CREATE TABLE "catalog_head" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "version" INTEGER NOT NULL,
    "default_plan_key" TEXT NOT NULL,
    "presentation" JSONB NOT NULL,

    CONSTRAINT "catalog_head_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "meters" (
    "key" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "unit" TEXT NOT NULL,
    "kind" "meter_kind" NOT NULL,
    "rate_nanos" BIGINT NOT NULL,
    "any_operation" BOOLEAN NOT NULL,
    "archived" BOOLEAN NOT NULL,

    CONSTRAINT "meters_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "operations" (
    "meter_key" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "weight" INTEGER NOT NULL,
    "archived" BOOLEAN NOT NULL,

    CONSTRAINT "operations_pkey" PRIMARY KEY ("meter_key","key")
);

-- CreateTable
CREATE TABLE "features" (
    "key" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "kind" "feature_kind" NOT NULL,
    "archived" BOOLEAN NOT NULL,

    CONSTRAINT "features_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "plans" (
    "key" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT NOT NULL,
    "monthly_price_cents" INTEGER,
    "annual_price_cents" INTEGER,
    "per_seat" BOOLEAN NOT NULL,
    "min_seats" INTEGER NOT NULL,
    "max_seats" INTEGER,
    "trial_days" INTEGER NOT NULL,
    "public" BOOLEAN NOT NULL,
    "contact_sales" BOOLEAN NOT NULL,
    "archived" BOOLEAN NOT NULL,
    "max_api_keys" INTEGER,
    "max_webhook_endpoints" INTEGER,
    "features" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "plans_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "allowances" (
    "plan_key" TEXT NOT NULL,
    "meter_key" TEXT NOT NULL,
    "limit" BIGINT,
    "policy" "policy" NOT NULL,
    "rate_nanos" BIGINT,
    "per_minute" BIGINT,
    "per_hour" BIGINT,

    CONSTRAINT "allowances_pkey" PRIMARY KEY ("plan_key","meter_key")
);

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

-- CreateTable
CREATE TABLE "mail_messages" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "sequence" BIGSERIAL NOT NULL,
    "event_id" TEXT NOT NULL,
    "recipient" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "text" TEXT NOT NULL,
    "status" "mail_status" NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "next_attempt_at" TIMESTAMPTZ(3),
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "mail_messages_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "webhook_endpoints" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "events" TEXT[],
    "secret" TEXT NOT NULL,
    "leased_until" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "webhook_endpoints_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "webhook_deliveries" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "sequence" BIGSERIAL NOT NULL,
    "endpoint_id" TEXT NOT NULL,
    "event_id" TEXT NOT NULL,
    "event_type" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "status" "delivery_status" NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "next_attempt_at" TIMESTAMPTZ(3),
    "last_attempt_at" TIMESTAMPTZ(3),
    "response_status" INTEGER,
    "duration_ms" INTEGER,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "organizations" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "billing_email" TEXT,
    "plan_key" TEXT,
    "overrides" JSONB,
    "suspended_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "deleted_at" TIMESTAMPTZ(3),

    CONSTRAINT "organizations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "api_keys" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "role" "role" NOT NULL,
    "test" BOOLEAN NOT NULL,
    "hash" TEXT NOT NULL,
    "hint" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "budgets" (
    "organization_id" TEXT NOT NULL,
    "cap_cents" BIGINT NOT NULL,
    "hard_cap" BOOLEAN NOT NULL,
    "allow_soft_overage" BOOLEAN NOT NULL,
    "alert_email" TEXT,

    CONSTRAINT "budgets_pkey" PRIMARY KEY ("organization_id")
);

-- CreateTable
CREATE TABLE "audit_entries" (
    "organization_id" TEXT NOT NULL,
    "id" BIGSERIAL NOT NULL,
    "actor_type" TEXT NOT NULL,
    "actor_id" TEXT,
    "actor_name" TEXT,
    "action" TEXT NOT NULL,
    "target" TEXT,
    "before" JSONB,
    "after" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "audit_entries_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "idempotency_records" (
    "organization_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "response" TEXT,
    "claimed_at" TIMESTAMPTZ(3) NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "idempotency_records_pkey" PRIMARY KEY ("organization_id","key")
);

-- CreateTable
CREATE TABLE "settings" (
    "key" TEXT NOT NULL,
    "value" JSONB NOT NULL,

    CONSTRAINT "settings_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "worker_heartbeats" (
    "worker_id" TEXT NOT NULL,
    "seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "worker_heartbeats_pkey" PRIMARY KEY ("worker_id")
);

-- CreateTable
CREATE TABLE "usage_events" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "sequence" BIGSERIAL NOT NULL,
    "meter_key" TEXT NOT NULL,
    "operation" TEXT NOT NULL,
    "quantity" BIGINT NOT NULL,
    "units" BIGINT NOT NULL,
    "billed_units" BIGINT NOT NULL,
    "charge_nanos" BIGINT NOT NULL,
    "occurred_at" TIMESTAMPTZ(3) NOT NULL,
    "recorded_at" TIMESTAMPTZ(3) NOT NULL,
    "timestamped" BOOLEAN NOT NULL,
    "mode" "event_mode" NOT NULL,
    "api_key_id" TEXT NOT NULL,
    "success" BOOLEAN,
    "duration_ms" INTEGER,

    CONSTRAINT "usage_events_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "usage_counters" (
    "organization_id" TEXT NOT NULL,
    "period" TEXT NOT NULL,
    "meter_key" TEXT NOT NULL,
    "units" BIGINT NOT NULL,
    "billed_units" BIGINT NOT NULL,
    "charge_nanos" BIGINT NOT NULL,

    CONSTRAINT "usage_counters_pkey" PRIMARY KEY ("organization_id","period","meter_key")
);

-- CreateTable
CREATE TABLE "usage_days" (
    "organization_id" TEXT NOT NULL,
    "meter_key" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "operation" TEXT NOT NULL,
    "api_key_id" TEXT NOT NULL,
    "events" BIGINT NOT NULL,
    "quantity" BIGINT NOT NULL,
    "units" BIGINT NOT NULL,
    "billed_units" BIGINT NOT NULL,
    "charge_nanos" BIGINT NOT NULL,
    "failed_quantity" BIGINT NOT NULL,
    "timed_events" BIGINT NOT NULL,
    "duration_ms" BIGINT NOT NULL,

    CONSTRAINT "usage_days_pkey" PRIMARY KEY ("organization_id","meter_key","day","operation","api_key_id")
);

-- CreateTable
CREATE TABLE "usage_hours" (
    "organization_id" TEXT NOT NULL,
    "meter_key" TEXT NOT NULL,
    "hour" TIMESTAMPTZ(3) NOT NULL,
    "units" BIGINT NOT NULL,

    CONSTRAINT "usage_hours_pkey" PRIMARY KEY ("organization_id","meter_key","hour")
);

-- CreateTable
CREATE TABLE "usage_operations" (
    "organization_id" TEXT NOT NULL,
    "month" TEXT NOT NULL,
    "meter_key" TEXT NOT NULL,
    "operation" TEXT NOT NULL,

    CONSTRAINT "usage_operations_pkey" PRIMARY KEY ("organization_id","month","meter_key","operation")
);

-- CreateTable
CREATE TABLE "rate_windows" (
    "organization_id" TEXT NOT NULL,
    "meter_key" TEXT NOT NULL,
    "last_at" TIMESTAMPTZ(3) NOT NULL,
    "minute_units" BIGINT NOT NULL,
    "hour_units" BIGINT NOT NULL,

    CONSTRAINT "rate_windows_pkey" PRIMARY KEY ("organization_id","meter_key")
);

-- CreateTable
CREATE TABLE "holds" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "meter_key" TEXT NOT NULL,
    "operation" TEXT NOT NULL,
    "quantity" BIGINT NOT NULL,
    "weight" INTEGER NOT NULL,
    "mode" "event_mode" NOT NULL,
    "api_key_id" TEXT NOT NULL,
    "cap_cents" BIGINT,
    "status" "hold_status" NOT NULL,
    "settled_quantity" BIGINT,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "holds_pkey" PRIMARY KEY ("organization_id","id")
);

-- CreateTable
CREATE TABLE "alerts" (
    "organization_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "kind" "alert_kind" NOT NULL,
    "meter_key" TEXT NOT NULL,
    "period" TEXT NOT NULL,
    "threshold" INTEGER NOT NULL,
    "limit" BIGINT NOT NULL,
    "used" BIGINT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "alerts_pkey" PRIMARY KEY ("organization_id","id")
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
CREATE INDEX "statements_status_idx" ON "statements"("status");

-- CreateIndex
CREATE INDEX "stripe_events_processed_at_idx" ON "stripe_events"("processed_at");

-- CreateIndex
CREATE INDEX "sales_requests_created_at_idx" ON "sales_requests"("created_at");

-- CreateIndex
CREATE INDEX "cancellations_created_at_idx" ON "cancellations"("created_at");

-- CreateIndex
CREATE INDEX "clerk_profiles_contact_id_idx" ON "clerk_profiles"("contact_id");

-- CreateIndex
CREATE INDEX "mail_messages_next_attempt_at_idx" ON "mail_messages"("next_attempt_at");

-- CreateIndex
CREATE UNIQUE INDEX "mail_messages_organization_id_event_id_recipient_key" ON "mail_messages"("organization_id", "event_id", "recipient");

-- CreateIndex
CREATE INDEX "webhook_deliveries_organization_id_sequence_idx" ON "webhook_deliveries"("organization_id", "sequence");

-- CreateIndex
CREATE INDEX "webhook_deliveries_next_attempt_at_idx" ON "webhook_deliveries"("next_attempt_at");

-- CreateIndex
CREATE UNIQUE INDEX "webhook_deliveries_organization_id_endpoint_id_event_id_key" ON "webhook_deliveries"("organization_id", "endpoint_id", "event_id");

-- CreateIndex
CREATE INDEX "api_keys_hash_idx" ON "api_keys"("hash");

-- CreateIndex
CREATE INDEX "audit_entries_id_idx" ON "audit_entries"("id");

-- CreateIndex
CREATE INDEX "audit_entries_created_at_id_idx" ON "audit_entries"("created_at", "id");

-- CreateIndex
CREATE INDEX "idempotency_records_created_at_idx" ON "idempotency_records"("created_at");

-- CreateIndex
CREATE INDEX "usage_events_organization_id_occurred_at_sequence_idx" ON "usage_events"("organization_id", "occurred_at", "sequence");

-- CreateIndex
CREATE INDEX "holds_organization_id_status_expires_at_idx" ON "holds"("organization_id", "status", "expires_at");

-- CreateIndex
CREATE UNIQUE INDEX "alerts_organization_id_period_kind_meter_key_threshold_limi_key" ON "alerts"("organization_id", "period", "kind", "meter_key", "threshold", "limit");

-- AddForeignKey
ALTER TABLE "operations" ADD CONSTRAINT "operations_meter_key_fkey" FOREIGN KEY ("meter_key") REFERENCES "meters"("key") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "allowances" ADD CONSTRAINT "allowances_plan_key_fkey" FOREIGN KEY ("plan_key") REFERENCES "plans"("key") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "allowances" ADD CONSTRAINT "allowances_meter_key_fkey" FOREIGN KEY ("meter_key") REFERENCES "meters"("key") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_organization_id_endpoint_id_fkey" FOREIGN KEY ("organization_id", "endpoint_id") REFERENCES "webhook_endpoints"("organization_id", "id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "organizations" ADD CONSTRAINT "organizations_plan_key_fkey" FOREIGN KEY ("plan_key") REFERENCES "plans"("key") ON DELETE RESTRICT ON UPDATE CASCADE;
