import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const APPLICATIONS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** Playwright's launch options for CHROMIUM_PATH, an installed browser, or the one from npm. */
export async function findBrowser() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const executablePath =
    process.env.CHROMIUM_PATH ?? [...onPath, ...APPLICATIONS].find((file) => fs.existsSync(file));
  if (executablePath) return { executablePath };
  // Elsewhere, Playwright looks for its own download and says how to get it.
  return process.platform === 'linux' && process.arch === 'x64' ? unpackBrowser() : {};
}

async function unpackBrowser() {
  const { default: chromium, inflate } = await import('@sparticuz/chromium');
  const executablePath = await chromium.executablePath();
  // The package also carries the system libraries that a bare machine lacks.
  const bin = new URL('../../bin/', import.meta.resolve('@sparticuz/chromium'));
  await inflate(path.join(bin.pathname, 'al2023.tar.br'));
  const env = {
    ...process.env,
    LD_LIBRARY_PATH: path.join(os.tmpdir(), 'al2023/lib'),
    FONTCONFIG_PATH: path.join(os.tmpdir(), 'fonts'),
  };
  return { executablePath, env };
}
