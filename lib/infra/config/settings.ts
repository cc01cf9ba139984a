import { z } from 'zod';

const list = z
  .string()
  .transform((text) => text.split(/[\s,]+/).filter(Boolean))
  .default([]);
const text = z.string().optional();
const count = (fallback: number, min = 1): z.ZodDefault<z.ZodCoercedNumber> =>
  z.coerce.number().int().min(min).default(fallback);
const url = (protocol: RegExp, example: string): z.ZodOptional<z.ZodURL> =>
  z.url({ protocol, error: `must be an address such as ${example}` }).optional();
const origins = list
  .unwrap()
  .pipe(
    z.array(
      z
        .url({ protocol: /^https?$/, error: 'must be an origin such as https://app.example.com' })
        .transform((address) => new URL(address).origin),
    ),
  );
const sitePath = z.string().regex(/^\/(?![/\\])/, 'must be a path that starts with one /');

/** Every environment variable that Headroom reads. docs/configuration.md explains each. */
export const settingsSchema = z.object({
  PORT: z.coerce.number().int().min(1).max(65535).default(3000),
  HOST: z.string().default('localhost'),
  APP_URL: url(/^https?$/, 'https://billing.example.com'),
  LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).optional(),

  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgresql://')
    .optional(),
  DATABASE_DIRECT_URL: text,
  DATABASE_POOL_SIZE: count(10, 2),
  DATABASE_TIMEOUT_SECONDS: z.coerce.number().int().min(1).max(3600).default(15),
  HEADROOM_DATA_DIR: z.string().default('.headroom'),
  HEADROOM_POSTGRES_BIN: text,

  HEADROOM_SERVICE_KEY: text,
  HEADROOM_ENCRYPTION_KEY: text,
  HEADROOM_CATALOG: z.string().default('compute'),
  HEADROOM_SEED: z.enum(['demo', 'none']).optional(),
  HEADROOM_WORKER: z.enum(['on', 'off']).default('on'),
  HEADROOM_REQUESTS_PER_SECOND: count(5000),
  HEADROOM_QUEUE_EVENTS: count(50_000, 1000),

  AUTH_PROVIDER: z.enum(['clerk', 'demo']).optional(),
  ADMIN_USER_IDS: list,
  CLERK_PUBLISHABLE_KEY: text,
  NEXT_PUBLIC_CLERK_PUBLISHABLE_KEY: text,
  CLERK_SECRET_KEY: text,
  CLERK_JWT_KEY: text,
  CLERK_API_URL: text,
  CLERK_AUTHORIZED_PARTIES: origins.optional(),
  CLERK_ALLOW_MISSING_AZP: z.enum(['on', 'off']).optional(),
  CLERK_WEBHOOK_SIGNING_SECRET: text,

  BILLING_GATEWAY: z.enum(['stripe', 'mock', 'disabled']).optional(),
  STRIPE_SECRET_KEY: text,
  STRIPE_PUBLISHABLE_KEY: text,
  NEXT_PUBLIC_STRIPE_PUBLISHABLE_KEY: text,
  STRIPE_WEBHOOK_SECRET: text,
  HEADROOM_GATEWAY_REQUESTS_PER_SECOND: z.coerce.number().int().min(1).optional(),
  RETURN_URL_ALLOWLIST: list,
  CHECKOUT_SUCCESS_PATH: sitePath.default('/dashboard?checkout=success'),

  SMTP_URL: url(/^smtps?$/, 'smtp://user:password@mail.example.com:587'),
  MAIL_FROM: text,
  REDIS_URL: url(/^rediss?$/, 'redis://localhost:6379'),

  BRAND_NAME: z.string().max(60).default('Headroom'),
  BRAND_LOGO_URL: z.union([z.url({ protocol: /^https?$/ }), sitePath]).optional(),
  BRAND_ACCENT: z
    .string()
    .regex(/^#[0-9a-f]{6}$/i, 'must be a colour such as #4f46e5')
    .optional(),
  SUPPORT_EMAIL: z.email().optional(),
});

export type Settings = z.infer<typeof settingsSchema>;
