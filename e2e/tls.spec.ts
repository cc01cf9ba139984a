import { once } from 'node:events';
import fs from 'node:fs';
import https from 'node:https';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { verifyWebhook } from '@/lib/client';
import { hasOpenSsl, makeCertificate } from './support/certificates';
import { expect, test } from './support/fixtures';

// A process learns only at its start whom to trust, so these need a server of their own.
test.skip(!hasOpenSsl, 'There is no openssl on this machine.');

function certificates(folder) {
  const good = makeCertificate(folder, 'good', 'IP:127.0.0.1');
  const misnamed = makeCertificate(folder, 'misnamed', 'DNS:other.example.test');
  const trusted = path.join(folder, 'trusted.pem');
  fs.writeFileSync(trusted, Buffer.concat([good.cert, misnamed.cert]));
  return { good, misnamed, unknown: makeCertificate(folder, 'unknown', 'IP:127.0.0.1'), trusted };
}

test('webhooks and mail go over TLS, and only to a certificate that is trusted for the host', async ({
  folder,
  ownServer,
}) => {
  const { good, misnamed, unknown, trusted } = certificates(folder);
  const [hooks, logins, letters] = [[], [], []];
  const receiver = https.createServer(good, async (request, response) => {
    hooks.push({ headers: request.headers, body: await text(request) });
    response.end();
  });
  const smtp = new SMTPServer({
    ...unknown,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, { secure }, done) {
      logins.push({ username, password, secure });
      done(null, { user: username });
    },
    async onData(stream, { secure, user }, done) {
      letters.push({ secure, user, subject: (await simpleParser(stream)).subject });
      done();
    },
  }).on('error', () => {});
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  await once(smtp.listen(0, '127.0.0.1'), 'listening');

  try {
    const server = await ownServer({
      NODE_EXTRA_CA_CERTS: trusted,
      SMTP_URL: `smtp://mailer:p%40ss@127.0.0.1:${smtp.server.address().port}?requireTLS=true`,
      LOG_LEVEL: 'silent',
    });
    const { service } = server;

    await test.step('webhooks', async () => {
      const url = `https://127.0.0.1:${receiver.address().port}/hook`;
      const { body: endpoint } = await service.post('/api/v1/webhooks', {
        url,
        events: ['invoice_paid'],
      });
      const sendWith = async (certificate) => {
        receiver.setSecureContext(certificate);
        return (await service.post(`/api/v1/webhooks/${endpoint.id}/test`)).body;
      };
      expect(await sendWith(unknown)).toMatchObject({
        status: 'failed',
        error: "The endpoint's certificate is not trusted (DEPTH_ZERO_SELF_SIGNED_CERT).",
      });
      expect(await sendWith(misnamed)).toMatchObject({
        status: 'failed',
        error: "The endpoint's certificate is not trusted (ERR_TLS_CERT_ALTNAME_INVALID).",
      });
      expect(hooks).toEqual([]);
      expect(await sendWith(good)).toMatchObject({ status: 'succeeded', response_status: 200 });
      const [{ body, headers }] = hooks;
      expect(await verifyWebhook(body, headers, endpoint.secret)).toMatchObject({ type: 'test' });
    });

    await test.step('mail with STARTTLS and a login', async () => {
      const { body } = await service.post('/api/v1/admin/organizations', {
        name: 'Synthetic',
        billing_email: 'ops@example.com',
      });
      const event = { id: 'e1', meter: 'fcu', quantity: 7500, organization_id: body.id };
      await service.post('/api/v1/billing/events', event);
      const delayed = async () => (await service.get('/api/v1/admin/health')).body.delayed_mail;
      await expect.poll(delayed).toBe(1);
      expect(logins).toEqual([]);

      smtp.updateSecureContext(good);
      await server.freezeClockAt('2026-03-31T13:00:00Z');
      await expect
        .poll(() => letters, { timeout: 30_000 })
        .toContainEqual({ secure: true, user: 'mailer', subject: expect.stringContaining('75%') });
      expect(logins[0]).toEqual({ username: 'mailer', password: 'p@ss', secure: true });
    });
  } finally {
    receiver.close().closeAllConnections();
    smtp.close();
  }
});
