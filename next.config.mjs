import fs from 'node:fs';
import path from 'node:path';

/** The nearest folder that holds both us and our packages, which an installed Headroom links to. */
function sharedRoot() {
  const next = fs.realpathSync(path.join(import.meta.dirname, 'node_modules/next'));
  let root = import.meta.dirname;
  while (path.relative(root, next).startsWith('..')) root = path.dirname(root);
  return root;
}

/** @type {import('next').NextConfig} */
export default {
  agentRules: false,
  devIndicators: false,
  poweredByHeader: false,
  // Loaded from node_modules at run time, which keeps builds short.
  serverExternalPackages: ['stripe', 'nodemailer', 'ioredis', 'graphile-worker', 'iconv-lite'],
  // `npm test` runs the type checker, so a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  experimental: {
    // Most installations build once, and writing this cache takes a fifth of the time and 140 MB.
    turbopackFileSystemCacheForBuild: false,
    // A server that lives for one test uses few of the routes.
    preloadEntriesOnStart: !process.env.E2E_SHORT_LIVED,
  },
  turbopack: { root: sharedRoot() },
  rewrites: async () => [
    { source: '/v1/billing/:path*', destination: '/api/account/v1/billing/:path*' },
    { source: '/billing/:path+', destination: '/api/platform/billing/:path+' },
    { source: '/platform/:path*', destination: '/api/platform/:path*' },
  ],
};
