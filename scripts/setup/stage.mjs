import fs from 'node:fs';
import path from 'node:path';
import { findPackage, fingerprint, ROOT } from './steps.mjs';

export const isInstalledPackage = ROOT.split(path.sep).includes('node_modules');

/**
 * Next builds nothing that lies inside node_modules. So an installed Headroom copies its source
 * into the data folder, links its dependencies there, and runs from that copy.
 * @returns {string} the copy's folder
 */
export function stageInstalledPackage() {
  const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
  const sources = [
    'package.json',
    ...manifest.files.filter((name) => !/^(dist|docs|!)/.test(name)),
  ];
  const copy = path.resolve(process.env.HEADROOM_DATA_DIR || '.headroom', 'app');
  const stamp = path.join(copy, '.headroom-stamp');
  const current = `${ROOT} ${fingerprint(sources)}`;
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === current) return copy;

  fs.rmSync(copy, { recursive: true, force: true });
  for (const name of sources.filter((source) => fs.existsSync(path.join(ROOT, source)))) {
    fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
  }
  for (const name of Object.keys(manifest.dependencies)) {
    const link = path.join(copy, 'node_modules', name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(findPackage(name), link, 'junction');
  }
  fs.writeFileSync(stamp, current);
  return copy;
}
