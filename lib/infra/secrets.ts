import { createCipheriv, createDecipheriv, hash, hkdfSync, randomBytes } from 'node:crypto';

const CIPHER = 'aes-256-gcm';
const FORMAT = 'v1';

/** Encrypts what must be stored and read again, such as a webhook's signing secret. */
export interface Vault {
  seal(text: string): string;
  open(sealed: string): string;
}

export function sha256(text: string): string {
  return hash('sha256', text);
}

/** Seals with `secret`, and still opens what an earlier secret sealed. */
export function createVault(secret: string, earlierSecrets: string[] = []): Vault {
  const derive = (from: string): Buffer => Buffer.from(hkdfSync('sha256', from, '', 'vault', 32));
  const current = derive(secret);
  const keys = [current, ...earlierSecrets.map(derive)];
  return {
    seal(text) {
      const iv = randomBytes(12);
      const cipher = createCipheriv(CIPHER, current, iv);
      const data = Buffer.concat([cipher.update(text), cipher.final()]);
      return `${FORMAT}.${Buffer.concat([iv, cipher.getAuthTag(), data]).toString('base64url')}`;
    },
    open(sealed) {
      const bytes = Buffer.from(sealed.slice(FORMAT.length + 1), 'base64url');
      for (const key of keys) {
        const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, 12));
        decipher.setAuthTag(bytes.subarray(12, 28));
        try {
          return Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]).toString();
        } catch {
          continue;
        }
      }
      throw new Error('A stored secret cannot be read: HEADROOM_ENCRYPTION_KEY has changed.');
    },
  };
}
