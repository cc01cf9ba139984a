import { raiseEarlyWarnings } from '@/lib/services/alerts/raise-early-warnings';
import { FAN_OUT_EVENT } from '@/lib/services/events/publish-event';
import { defineSweep, handleJob, type Job } from '@/lib/services/jobs/define-job';
import { forgetOldMail, SEND_MAIL } from '@/lib/services/mail/outbox';
import { sendDueMail, sweepMail } from '@/lib/services/mail/send-mail';
import { DISPATCH_WEBHOOKS } from '@/lib/services/webhooks/attempt-delivery';
import { trimDeliveryLog } from '@/lib/services/webhooks/deliveries';
import { dispatchWebhooks, sweepWebhooks } from '@/lib/services/webhooks/dispatch';
import { fanOutEvent } from './fan-out-event';

export const notificationsJobs: Job[] = [
  handleJob(FAN_OUT_EVENT, fanOutEvent),
  handleJob(SEND_MAIL, sendDueMail),
  handleJob(DISPATCH_WEBHOOKS, dispatchWebhooks),
  defineSweep('raise-early-warnings', '7 * * * *', raiseEarlyWarnings),
  defineSweep('trim-delivery-log', '37 * * * *', trimDeliveryLog),
  defineSweep('forget-old-mail', '47 3 * * *', forgetOldMail),
  defineSweep('retry-mail', '* * * * *', sweepMail),
  defineSweep('retry-webhooks', '* * * * *', sweepWebhooks),
];
