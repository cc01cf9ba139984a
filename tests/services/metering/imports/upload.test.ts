import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome, SERVICE_KEY } from '@/tests/support/http';
import { importer, IMPORTS, upload } from './support';

const app = useApp({ worker: false });

describe('the upload', () => {
  const start = (headers) =>
    http.request(`${app.url}${IMPORTS}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${SERVICE_KEY}`, ...headers },
    });

  it("is refused to an organization's own admin", async () => {
    const org = await app.createOrganization();
    for (const client of [org.admin, org.account_admin]) {
      for (const route of [IMPORTS, `${IMPORTS}/preview`]) {
        const options = { organization_id: org.id, meter: 'fcu' };
        expect(outcome(await upload(client, 'quantity\n1', options, route))).toBe('403 FORBIDDEN');
      }
    }
  });

  it('is refused above 500 MB before its body is sent', async () => {
    const request = start({ 'content-length': 500_000_001 }).on('error', () => {});
    request.flushHeaders();
    const [response] = await once(request, 'response');
    request.destroy();
    expect(response.statusCode).toBe(413);
  });

  it('leaves no file behind, whether it succeeds, fails or is cut off', async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-spool-'));
    vi.stubEnv('TMPDIR', folder);
    onTestFinished(() => {
      vi.unstubAllEnvs();
      fs.rmSync(folder, { recursive: true });
    });
    const watcher = fs.watch(folder);
    const request = start({ 'content-length': 1000 }).on('error', () => {});
    request.write('quantity\n1\n');
    await once(watcher, 'change');
    watcher.close();
    request.destroy();

    const { send, stored } = await importer(app);
    await send('quantity\n2');
    await send('quantity\nx');
    await expect.poll(() => fs.readdirSync(folder)).toEqual([]);
    expect(await stored()).toHaveLength(1);
  });
});
