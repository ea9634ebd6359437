import { z } from 'zod';
import { conflict } from '../../platform/common/errors.js';
import { randomHex } from '../../platform/common/ids.js';
import { rule } from '../../platform/common/issues.js';
import type { Localized } from '../../platform/common/schemas.js';
import { both } from '../../platform/common/wording.js';
import { isUniqueViolation } from '../../platform/db/database.js';

/** Of one SKU in one order. */
export const MAX_QUANTITY = 10_000;

const MAX_LOCALES = 20;

export const slug = z
  .string()
  .max(200)
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N}._-]*$/u,
    rule(
      'must start with a letter or digit, and hold only those and - _ .',
      '须以文字或数字开头，且只能包含文字、数字和 - _ .',
    ),
  );

/** Readable where the name has Latin words, and never the same twice. */
export function slugFrom(name: Localized): string {
  const latinWords = Object.values(name).map((text) => text.toLowerCase().match(/[a-z0-9]+/g) ?? []);
  const [words = []] = latinWords.sort((one, other) => other.length - one.length);
  return [...words.slice(0, 6).map((word) => word.slice(0, 20)), randomHex(4)].join('-');
}

export const imageLink = z
  .string()
  .max(2000)
  .regex(
    /^(\/uploads\/|https?:\/\/)\S+$/,
    rule(
      'must be the path that an upload returned, or an http(s) URL',
      '须为已上传的图片，或以 http:// 或 https:// 开头的图片网址',
    ),
  );

export const sortOrder = z.int32().describe('Higher comes first');

export const icon = z.string().trim().max(500).describe('An uploaded image, or an emoji');

export const fulfillmentType = z.enum(['auto', 'manual']);

export const supply = z.enum(['cards', 'text', 'manual', 'supplier']);

export const sourceOrder = z.enum(['position', 'cheapest']).describe('Which supplier of resold goods is tried first');

export const tier = z.object({ min_quantity: z.int(), unit_price: z.string() });

export const searchText = z.string().trim().max(200).optional();

export function translations(maxLength: number) {
  return z
    .record(z.string().min(1).max(20), z.string().trim().max(maxLength))
    .refine(
      (texts) => Object.keys(texts).length <= MAX_LOCALES,
      rule(`must have at most ${MAX_LOCALES} languages`, `最多 ${MAX_LOCALES} 种语言`),
    );
}

export const displayName = translations(500).refine(
  (texts) => Object.values(texts).some(Boolean),
  rule('needs text in at least one language, such as {"zh-CN": "名称"}', '请至少用一种语言填写'),
);

export function smallObject(maxLength: number) {
  return z
    .record(z.string(), z.unknown())
    .refine(
      (value) => JSON.stringify(value).length <= maxLength,
      rule(`must be at most ${maxLength} characters of JSON`, `内容不能超过 ${maxLength} 个字符`),
    );
}

/** For a `jsonb` column that a request may leave out, to keep it as it is. */
export function jsonIfGiven(value: object | undefined): string | undefined {
  return value && JSON.stringify(value);
}

/** For `.catch(refuseTaken('slug', 'category'))` on a statement that can break only that unique key. */
export function refuseTaken(field: string, holder: string) {
  const taken = both(`${field}: another ${holder} has it`, '它已被使用，请换一个');
  return (error: unknown): never => {
    throw isUniqueViolation(error) ? conflict(`${field}_taken`, taken) : error;
  };
}
