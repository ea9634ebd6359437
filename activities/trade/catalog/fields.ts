import { z } from 'zod';
import { conflict } from '../../platform/common/errors.js';
import { isUniqueViolation } from '../../platform/db/database.js';

/** Of one SKU in one order. */
export const MAX_QUANTITY = 10_000;

const MAX_LOCALES = 20;

export const slug = z
  .string()
  .max(200)
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}._-]*$/u, 'must start with a letter or digit, and hold only those and - _ .');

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
    .refine((texts) => Object.keys(texts).length <= MAX_LOCALES, `must have at most ${MAX_LOCALES} languages`);
}

export const displayName = translations(500).refine(
  (texts) => Object.values(texts).some(Boolean),
  'needs text in at least one language, such as {"zh-CN": "名称"}',
);

export function smallObject(maxLength: number) {
  return z
    .record(z.string(), z.unknown())
    .refine((value) => JSON.stringify(value).length <= maxLength, `must be at most ${maxLength} characters of JSON`);
}

/** For a `jsonb` column that a request may leave out, to keep it as it is. */
export function jsonIfGiven(value: object | undefined): string | undefined {
  return value && JSON.stringify(value);
}

/** For `.catch(refuseTaken('slug', 'category'))` on a statement that can break only that unique key. */
export function refuseTaken(field: string, holder: string) {
  return (error: unknown): never => {
    throw isUniqueViolation(error) ? conflict(`${field}_taken`, `${field}: another ${holder} has it`) : error;
  };
}
