import { announceDueSuspensions } from './announce-stops';
import { raiseEarlyWarnings } from './raise-early-warnings';
import { FAN_OUT_NOTICE } from '@/lib/services/accounts/notices/publish-notice';
import { FORGET_RECIPIENT } from '@/lib/services/accounts/organizations/receive-clerk-webhook';
import { defineSweep, handleJob, type Job } from '@/lib/services/define-job';
import { forgetRecipient } from './mail/forget-recipient';
import { forgetOldMail, SEND_MAIL } from './mail/outbox';
import { sendDueMail, sweepMail } from './mail/send-mail';
import { DISPATCH_WEBHOOKS } from './webhooks/attempt-delivery';
import { trimDeliveryLog } from './webhooks/deliveries';
import { dispatchWebhooks, sweepWebhooks } from './webhooks/dispatch';
import { fanOutNotice } from './fan-out-notice';

export const notificationsJobs: Job[] = [
  handleJob(FAN_OUT_NOTICE, fanOutNotice),
  handleJob(FORGET_RECIPIENT, forgetRecipient),
  handleJob(SEND_MAIL, sendDueMail),
  handleJob(DISPATCH_WEBHOOKS, dispatchWebhooks),
  defineSweep('raise-early-warnings', '7 * * * *', raiseEarlyWarnings),
  defineSweep('announce-suspensions', '*/5 * * * *', announceDueSuspensions),
  defineSweep('trim-delivery-log', '37 * * * *', trimDeliveryLog),
  defineSweep('forget-old-mail', '47 3 * * *', forgetOldMail),
  defineSweep('retry-mail', '* * * * *', sweepMail),
  defineSweep('retry-webhooks', '* * * * *', sweepWebhooks),
];
