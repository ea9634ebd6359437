import { z } from 'zod';
import { rule } from '../../../platform/common/issues.js';

// The console builds its forms from these schemas, so every field carries both titles.

export const titled = (title: string, titleZh: string) => ({ title, titleZh });

export const webAddress = z
  .string()
  .trim()
  .max(500)
  .refine(
    (text) => {
      const url = URL.parse(text);
      return url !== null && /^https?:$/.test(url.protocol) && !url.username && !url.password;
    },
    rule('must be an http or https URL with no user name', '必须是不带用户名的 http 或 https 地址'),
  );

/** It has no default, so that no channel reaches a live gateway before the operator has named it. */
export const baseUrl = (...examples: string[]) =>
  webAddress
    .refine((text) => !/[?#]/.test(text), rule('must have no query string', '不能带查询参数'))
    .overwrite((text) => text.replace(/\/+$/, ''))
    .meta({ ...titled('Base URL', '接口地址'), examples });

/** Some go into headers, which take nothing but ASCII. */
const credential = z
  .string()
  .trim()
  .regex(
    /^[!-~]{1,256}$/,
    rule('must be 1 to 256 ASCII characters with no spaces', '必须是 1 到 256 个不含空格的英文字符'),
  );

export const identifier = (title: string, titleZh: string) => credential.meta(titled(title, titleZh));

export const secret = (title: string, titleZh: string) => credential.meta({ ...titled(title, titleZh), secret: true });

export const currencyCode = (fallback: string, title: string, titleZh: string) =>
  z
    .string()
    .regex(
      /^[A-Z0-9]{2,10}$/,
      rule('must be a currency code in capitals, such as USDT', '必须是大写的币种代码，例如 USDT'),
    )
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

/** One of a few values, each with its words. The first is the default. */
export function choice<const Value extends string>(
  title: string,
  titleZh: string,
  labels: Record<Value, [en: string, zh: string]>,
) {
  const values = Object.keys(labels) as [Value, ...Value[]];
  return z
    .enum(values)
    .default(values[0] as never)
    .meta({ ...titled(title, titleZh), labels });
}

export const cashierLanguage = choice('Cashier language', '收银台语言', {
  zh: ['Chinese', '中文'],
  en: ['English', '英文'],
});

/** Whether a channel's base URL is on this host. */
export function isOnHost({ baseUrl: url }: Record<string, unknown>, host: string): boolean {
  return URL.parse(String(url))?.hostname.replace(/\.$/, '') === host;
}
