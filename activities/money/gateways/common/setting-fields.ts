import { z } from 'zod';

// The console builds its forms from these schemas, so every field carries both titles.

export const titled = (title: string, titleZh: string) => ({ title, titleZh });

export const webAddress = z
  .string()
  .trim()
  .max(500)
  .refine((text) => {
    const url = URL.parse(text);
    return url !== null && /^https?:$/.test(url.protocol) && !url.username && !url.password;
  }, 'must be an http or https URL with no user name');

/** It has no default, so that no channel reaches a live gateway before the operator has named it. */
export const baseUrl = (...examples: string[]) =>
  webAddress
    .refine((text) => !/[?#]/.test(text), 'must have no query string')
    .overwrite((text) => text.replace(/\/+$/, ''))
    .meta({ ...titled('Base URL', '接口地址'), examples });

/** Some go into headers, which take nothing but ASCII. */
const credential = z
  .string()
  .trim()
  .regex(/^[!-~]{1,256}$/, 'must be 1 to 256 ASCII characters with no spaces');

export const identifier = (title: string, titleZh: string) => credential.meta(titled(title, titleZh));

export const secret = (title: string, titleZh: string) => credential.meta({ ...titled(title, titleZh), secret: true });

export const currencyCode = (fallback: string, title: string, titleZh: string) =>
  z
    .string()
    .regex(/^[A-Z0-9]{2,10}$/, 'must be a currency code in capitals, such as USDT')
    .default(fallback)
    .meta(titled(title, titleZh));

/** An optional text field, which a form sends as an empty string. */
export function orBlank(schema: z.ZodType<string>, message: string) {
  return z
    .string()
    .trim()
    .refine((text) => text === '' || schema.safeParse(text).success, message)
    .default('');
}
