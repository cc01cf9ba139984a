ALTER TABLE "billing_accounts" ADD COLUMN "trial_user_id" TEXT;

CREATE INDEX "billing_accounts_trial_user_id_idx" ON "billing_accounts"("trial_user_id");

-- Earlier trials did not record their user. It is whoever the audit log names for the trial's
-- start, else the user whose own account this is, else the organization's creator.
UPDATE billing_accounts b SET trial_user_id = coalesce(
  (SELECT actor_id FROM audit_entries a
   WHERE a.organization_id = b.organization_id AND action = 'subscription.changed'
     AND actor_type = 'session' AND after->>'status' = 'trialing' AND before->>'status' <> 'trialing'
   ORDER BY id LIMIT 1),
  CASE WHEN starts_with(b.organization_id, 'user_') THEN b.organization_id END,
  (SELECT contact_id FROM clerk_profiles WHERE id = b.organization_id))
WHERE EXISTS (
  SELECT FROM subscriptions s WHERE s.organization_id = b.organization_id AND trial_end IS NOT NULL);
