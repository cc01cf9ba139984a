import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const hasOpenSsl = spawnSync('openssl', ['version']).status === 0;

/** A new key and a certificate signed with it. No process trusts it unless told to. */
export function makeCertificate(folder, name, subject) {
  const [keyFile, file] = ['key', 'pem'].map((ending) => path.join(folder, `${name}.${ending}`));
  const options = [
    ...['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'],
    ...['-days', '2', '-subj', `/CN=${name}`, '-addext', `subjectAltName=${subject}`],
  ];
  execFileSync('openssl', [...options, '-keyout', keyFile, '-out', file], { stdio: 'pipe' });
  return { key: fs.readFileSync(keyFile), cert: fs.readFileSync(file) };
}
