import Big from 'big.js';
import { z } from 'zod';
import { rule } from '../../platform/common/issues.js';
import { decimal, money, positiveDecimal } from '../../platform/common/money.js';
import { id } from '../../platform/common/schemas.js';
import { pageQuery } from '../../platform/db/paging.js';
import { BASE_PATH } from '../../platform/protocol/signing.js';
import { PROBLEM_CODES, ROUNDINGS } from './tables.js';

const httpUrl = z
  .string()
  .trim()
  .max(500)
  .refine((text) => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text), {
    error: rule(
      'must be an http or https URL, such as https://shop.example.com',
      '须为网址，例如 https://shop.example.com',
    ),
    abort: true,
  });

const siteUrl = httpUrl
  .refine(
    (text) => !/[?#@]/.test(text),
    rule("must be the site's root, with no query, fragment or password", '须为站点的根地址，不能带参数或密码'),
  )
  .overwrite((text) => new URL(text).href.replace(/\/+$/, '').replace(new RegExp(`${BASE_PATH}$`), ''));

const credentialPart = z
  .string()
  .trim()
  .regex(
    /^[!-~]{1,256}$/,
    rule('must be 1 to 256 ASCII characters with no spaces', '须为 1 至 256 个英文字符，不含空格'),
  );

const atMost = (limit: number) => (amount: string) => new Big(amount).lte(limit);

export const priceRules = z.strictObject({
  exchange_rate: positiveDecimal
    .refine(atMost(1_000_000), rule('must be at most 1000000', '不能大于 1000000'))
    .nullable()
    .optional()
    .describe("Our currency per unit of the supplier's. Needed where the two differ."),
  markup_percent: decimal.refine(atMost(10_000), rule('must be at most 10000', '不能大于 10000')).optional(),
  markup_fixed: money.optional().describe("Added to each unit after the percentage, in the site's currency"),
  rounding: z.enum(ROUNDINGS).optional().describe('Half up to the cent, up to a tenth, or up to a whole unit'),
});

export const newConnection = priceRules.extend({
  name: z.string().trim().min(1).max(100),
  site_url: siteUrl,
  api_key: credentialPart,
  api_secret: credentialPart.describe('Write-only'),
  callback_url: z
    .union([z.literal(''), httpUrl])
    .nullable()
    .optional()
    .describe("Null is this site's own receiver; an empty string asks for no callbacks"),
  max_retries: z.int().min(0).max(1000).optional(),
  retry_intervals: z.array(z.int().min(1).max(604_800)).min(1).max(20).optional().describe('Seconds; the last repeats'),
  requests_per_minute: z.int().min(0).max(100_000).optional().describe('Real providers allow 60. Zero is no pacing.'),
  sync_interval_minutes: z.int().min(0).max(10_080).optional().describe('Zero syncs only on demand'),
  stale_after_minutes: z
    .int()
    .min(0)
    .max(525_600)
    .optional()
    .describe('Goods that syncs have failed to confirm for this long are sold out. Zero is never.'),
  low_balance_threshold: decimal.nullable().optional().describe("In the supplier's currency"),
});

export const connectionChanges = newConnection.partial().extend({
  is_enabled: z.boolean().optional().describe("Disabling takes the supplier's goods off sale; open purchases go on"),
  is_same_account: z.boolean().optional().describe('Confirms that a new key belongs to the same account there'),
});

const status = z.enum(['pending', 'active', 'disabled']);

export const connectionView = z.object({
  id,
  name: z.string(),
  site_url: z.string(),
  api_key: z.string(),
  callback_url: z.string().nullable(),
  max_retries: z.int(),
  retry_intervals: z.array(z.int()),
  requests_per_minute: z.int(),
  status,
  currency: z.string().nullable(),
  balance: z.string().nullable(),
  pinged_at: z.date().nullable(),
  problem: z
    .object({ code: z.enum(PROBLEM_CODES), message: z.string(), message_zh: z.string().optional() })
    .nullable()
    .describe('What the last ping found wrong'),
  exchange_rate: z.string().nullable(),
  needs_exchange_rate: z.boolean(),
  markup_percent: z.string(),
  markup_fixed: z.string(),
  rounding: z.enum(ROUNDINGS),
  sync_interval_minutes: z.int(),
  stale_after_minutes: z.int(),
  low_balance_threshold: z.string().nullable(),
  created_at: z.date(),
});

export const connectionFilter = pageQuery.extend({ status: status.optional() });
