import { Socket } from 'node:net';
import type { Transporter } from 'nodemailer';
import type { Config } from '@/lib/infra/config/config';

/** For one message, from connecting to the server's last word. */
const DEADLINE_MS = 40_000;

export interface OutgoingMail {
  /** Becomes the Message-ID, by which a mailbox can drop a message that it gets twice. */
  id: string;
  recipient: string;
  subject: string;
  text: string;
}

export interface SendFailure {
  reason: string;
  /** Whether the server turned down this message. Otherwise it is taking none at all. */
  refused: boolean;
  /** Whether it said that trying again will not help. */
  permanent: boolean;
}

export interface Mailer {
  send(mail: OutgoingMail): Promise<SendFailure | undefined>;
  /** Connects and signs in without sending anything; throws the reason if it cannot. */
  verify(): Promise<unknown>;
}

export async function createMailer(
  smtpUrl: string,
  { mailFrom, brand, appUrl }: Config,
  deadlineMs = DEADLINE_MS,
): Promise<Mailer> {
  const { createTransport } = await import('nodemailer');
  const { hostname } = new URL(appUrl);
  const domain = /[a-z]$/i.test(hostname) ? hostname : 'localhost';
  // Nodemailer's own timeouts are for silence, and never end a server that trickles its answer.
  const converse = <T>(talk: (transport: Transporter) => Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      const socket = new Socket();
      const deadline = setTimeout(() => {
        reject(new Error(`The mail server did not finish within ${deadlineMs / 1000} seconds.`));
        socket.destroy();
      }, deadlineMs);
      const [connectionTimeout, greetingTimeout] = [deadlineMs / 4, deadlineMs / 4];
      talk(createTransport({ url: smtpUrl, socket, connectionTimeout, greetingTimeout }))
        .then(resolve, reject)
        .finally(() => clearTimeout(deadline));
    });
  return {
    async send({ id, recipient, subject, text }) {
      try {
        await converse((transport) =>
          transport.sendMail({
            from: mailFrom ?? { name: brand.name, address: `billing@${domain}` },
            replyTo: brand.supportEmail,
            // As an object, so that nothing in it can be read as a second recipient.
            to: { name: '', address: recipient },
            messageId: `<${id}@${domain}>`,
            headers: { 'Auto-Submitted': 'auto-generated' },
            subject,
            text,
          }),
        );
        return undefined;
      } catch (error) {
        const { message, code, command, responseCode = 0 } = error as SmtpError;
        const refused = (code === 'EENVELOPE' || code === 'EMESSAGE') && command !== 'MAIL FROM';
        return { reason: message, refused, permanent: refused && responseCode >= 500 };
      }
    },
    verify: () => converse((transport) => transport.verify()),
  };
}

interface SmtpError extends Error {
  code?: string;
  command?: string;
  responseCode?: number;
}
