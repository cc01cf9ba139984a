import { isLoopbackHost } from '@/lib/infra/loopback';
import { settingsSchema, type Settings } from './settings';

export interface ClerkConfig {
  publishableKey: string;
  secretKey: string;
  jwtKey?: string;
  apiUrl?: string;
  webhookSecret?: string;
  /** The origins for which a session token may have been issued, our own among them. */
  authorizedParties: string[];
  /** Whether a token may name no origin at all. */
  allowMissingAzp: boolean;
}

export interface StripeKeys {
  secretKey: string;
  publishableKey: string;
  webhookSecret: string;
}

export interface Config {
  port: number;
  host: string;
  /** An origin, with no trailing slash. */
  appUrl: string;
  logLevel: string;
  database: {
    url?: string;
    directUrl?: string;
    poolSize: number;
    /** For one statement. */
    timeoutMs: number;
    dataDir: string;
    postgresBin?: string;
  };
  authProvider: 'clerk' | 'demo';
  clerk?: ClerkConfig;
  adminUserIds: string[];
  gateway: 'stripe' | 'mock' | 'disabled';
  stripeKeys?: StripeKeys;
  gatewayRequestsPerSecond?: number;
  /** Demo sign-in with the mock gateway: the clock moves, and the sandbox routes answer. */
  sandbox: boolean;
  serviceKey?: string;
  encryptionKey?: string;
  catalog: string;
  seed: 'demo' | 'none';
  runsWorker: boolean;
  requestsPerSecond: number;
  queueEvents: number;
  returnUrlAllowlist: string[];
  checkoutSuccessPath: string;
  smtpUrl?: string;
  mailFrom?: string;
  redisUrl?: string;
  brand: { name: string; logoUrl?: string; accent?: string; supportEmail?: string };
}

export class ConfigError extends Error {
  constructor(readonly faults: string[]) {
    super(`Headroom is not fully configured:\n${faults.map((fault) => `  - ${fault}`).join('\n')}`);
  }
}

const MIN_LIVE_SECRET_LENGTH = 32;

type Environment = Record<string, string | undefined>;

/** Fails closed: only an environment with no database, Clerk or Stripe setting defaults to the demo. */
export function loadConfig(environment: Environment): Config {
  const settings = readSettings(environment);
  const mentions = (pattern: RegExp): boolean =>
    Object.entries(settings).some(([name, value]) => value !== undefined && pattern.test(name));
  const untouched = !mentions(/DATABASE_URL|CLERK|STRIPE/) && settings.BILLING_GATEWAY !== 'stripe';
  const authProvider = settings.AUTH_PROVIDER ?? (untouched ? 'demo' : 'clerk');
  const demo = authProvider === 'demo';
  const gateway = settings.BILLING_GATEWAY ?? (demo && !mentions(/STRIPE/) ? 'mock' : 'stripe');
  const sandbox = demo && gateway === 'mock';

  const faults: string[] = [];
  const need = (name: string, value: string | undefined, otherwise: string): string => {
    if (value === undefined) faults.push(`${name} is missing. ${otherwise}`);
    return value ?? '';
  };
  const config: Config = {
    port: settings.PORT,
    host: settings.HOST,
    appUrl: originOf(settings),
    logLevel: settings.LOG_LEVEL ?? (demo ? 'warn' : 'info'),
    database: {
      url: settings.DATABASE_URL,
      directUrl: settings.DATABASE_DIRECT_URL,
      poolSize: settings.DATABASE_POOL_SIZE,
      timeoutMs: settings.DATABASE_TIMEOUT_SECONDS * 1000,
      dataDir: settings.HEADROOM_DATA_DIR,
      postgresBin: settings.HEADROOM_POSTGRES_BIN,
    },
    authProvider,
    clerk: demo ? undefined : clerkConfig(settings, need),
    adminUserIds: settings.ADMIN_USER_IDS,
    gateway,
    stripeKeys: gateway === 'stripe' ? stripeKeys(settings, need) : undefined,
    gatewayRequestsPerSecond: settings.HEADROOM_GATEWAY_REQUESTS_PER_SECOND,
    sandbox,
    serviceKey: demo
      ? settings.HEADROOM_SERVICE_KEY
      : need('HEADROOM_SERVICE_KEY', settings.HEADROOM_SERVICE_KEY, 'Use a long random value.'),
    encryptionKey: settings.HEADROOM_ENCRYPTION_KEY,
    catalog: settings.HEADROOM_CATALOG,
    seed: settings.HEADROOM_SEED ?? (demo ? 'demo' : 'none'),
    runsWorker: settings.HEADROOM_WORKER === 'on',
    requestsPerSecond: settings.HEADROOM_REQUESTS_PER_SECOND,
    queueEvents: settings.HEADROOM_QUEUE_EVENTS,
    returnUrlAllowlist: settings.RETURN_URL_ALLOWLIST,
    checkoutSuccessPath: settings.CHECKOUT_SUCCESS_PATH,
    smtpUrl: settings.SMTP_URL,
    mailFrom: settings.MAIL_FROM,
    redisUrl: settings.REDIS_URL,
    brand: {
      name: settings.BRAND_NAME,
      logoUrl: settings.BRAND_LOGO_URL,
      accent: settings.BRAND_ACCENT,
      supportEmail: settings.SUPPORT_EMAIL,
    },
  };
  faults.push(...unsafeCombinations(config, settings));
  if (faults.length > 0) throw new ConfigError(faults);
  return config;
}

export function isLiveStripeKey(key: string | undefined): boolean {
  return /^[srp]k_live_/.test(key ?? '');
}

function readSettings(environment: Environment): Settings {
  const given = Object.entries(environment).map(([name, value]) => [
    name,
    value?.trim() || undefined,
  ]);
  const result = settingsSchema.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  throw new ConfigError(
    result.error.issues.map(({ path, message }) => `${String(path[0])}: ${message}`),
  );
}

function originOf({ APP_URL, HOST, PORT }: Settings): string {
  const host = ['0.0.0.0', '::'].includes(HOST) ? 'localhost' : HOST;
  return new URL(APP_URL ?? `http://${host.includes(':') ? `[${host}]` : host}:${PORT}`).origin;
}

type Need = (name: string, value: string | undefined, otherwise: string) => string;

function clerkConfig(settings: Settings, need: Need): ClerkConfig {
  const otherwise = 'Set it, or set AUTH_PROVIDER=demo to try Headroom on this machine.';
  const publishable = settings.CLERK_PUBLISHABLE_KEY ?? settings.NEXT_PUBLIC_CLERK_PUBLISHABLE_KEY;
  return {
    publishableKey: need('CLERK_PUBLISHABLE_KEY', publishable, otherwise),
    secretKey: need('CLERK_SECRET_KEY', settings.CLERK_SECRET_KEY, otherwise),
    // A key pasted on one line has "\n" spelled out, which Clerk reports as a bad signature.
    jwtKey: settings.CLERK_JWT_KEY?.replaceAll('\\n', '\n'),
    apiUrl: settings.CLERK_API_URL,
    webhookSecret: settings.CLERK_WEBHOOK_SIGNING_SECRET,
    authorizedParties: [originOf(settings), ...(settings.CLERK_AUTHORIZED_PARTIES ?? [])],
    allowMissingAzp: settings.CLERK_ALLOW_MISSING_AZP === 'on',
  };
}

function stripeKeys(settings: Settings, need: Need): StripeKeys {
  const otherwise = 'Set it, or set BILLING_GATEWAY to mock or disabled.';
  const publishable =
    settings.STRIPE_PUBLISHABLE_KEY ?? settings.NEXT_PUBLIC_STRIPE_PUBLISHABLE_KEY;
  return {
    secretKey: need('STRIPE_SECRET_KEY', settings.STRIPE_SECRET_KEY, otherwise),
    publishableKey: need('STRIPE_PUBLISHABLE_KEY', publishable, otherwise),
    webhookSecret: need(
      'STRIPE_WEBHOOK_SECRET',
      settings.STRIPE_WEBHOOK_SECRET,
      '"headroom stripe setup" registers the endpoint and prints it.',
    ),
  };
}

function unsafeCombinations(config: Config, settings: Settings): string[] {
  const demo = config.authProvider === 'demo';
  const live = Object.entries(settings).some(
    ([name, value]) => name.includes('STRIPE') && isLiveStripeKey(String(value)),
  );
  const rules: [broken: boolean, fault: string][] = [
    [demo && live, 'Demo sign-in cannot run beside a live Stripe key. Set up Clerk first.'],
    [
      demo && !(isLoopbackHost(config.host) && isLoopbackHost(new URL(config.appUrl).host)),
      'Demo sign-in lets anyone in, so HOST and APP_URL must be loopback, such as localhost.',
    ],
    [!demo && config.seed === 'demo', 'HEADROOM_SEED=demo needs AUTH_PROVIDER=demo.'],
    [
      !demo && !isLoopbackHost(config.host) && settings.APP_URL === undefined,
      'APP_URL is missing. Set it to the address at which users reach Headroom.',
    ],
    [
      live && !demo && (config.serviceKey?.length || Infinity) < MIN_LIVE_SECRET_LENGTH,
      `HEADROOM_SERVICE_KEY must have at least ${MIN_LIVE_SECRET_LENGTH} characters in live mode.`,
    ],
  ];
  return rules.filter(([broken]) => broken).map(([, fault]) => fault);
}
