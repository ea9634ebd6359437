import { z } from 'zod';

/** Text by locale, such as `{"zh-CN": "标题", "en": "Title"}`. */
export type Localized = Record<string, string>;

export const localized = z.record(z.string().max(20), z.string());

export const id = z.int().positive();

/** An id or a moment in a query string. */
export const idParameter = z.coerce.number().int().positive();
export const timeParameter = z.iso.datetime({ offset: true }).transform((text) => new Date(text));

export const reason = z.string().trim().min(1).max(500);

export const idempotencyKey = z
  .string()
  .min(1)
  .max(100)
  .describe('Any text of your own, such as a UUID. Requests with the same one take effect once.');

export const done = z.object({ ok: z.literal(true) });

export const OK = { ok: true } as const;

export const emailAddress = z.email().max(254);
