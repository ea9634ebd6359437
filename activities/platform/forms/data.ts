import Big from 'big.js';
import { badRequest } from '../common/errors.js';
import { excerpt, isRecord, isStorable } from '../common/json.js';
import { textIn } from '../common/language.js';
import { both } from '../common/wording.js';
import { compilePattern } from './pattern.js';
import type { FormField, FormSchema } from './schema.js';

export type FormValue = string | number | string[];
export type FormValues = Record<string, FormValue>;

const MAX_TEXT_LENGTH = 10_000;

/** Instructions × characters that all the patterns of one form may spend on one order. */
const MATCH_BUDGET = 2_000_000;

const PHONE = /^\+?[\d\-() ]{6,20}$/;
const ADDRESS = /^[^\s@<>(),;:"]+@[^\s@<>(),;:".]+(\.[^\s@<>(),;:".]+)*$/;
const MAX_EMAIL_LENGTH = 320;
const NUMERAL = /^[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})(e[+-]?\d{1,2})?$/i;

type Budget = { left: number };

function refuse({ key, label }: FormField, problem: string, inChinese: string) {
  return badRequest(both(`form field "${key}" ${problem}`, `“${textIn('zh', label ?? {}) || key}”${inChinese}`));
}

/**
 * Checks what a buyer filled in and returns it normalised, or null when nothing was. A product without a form takes
 * no data, so do not call this where data is to be ignored. Errors name the field and never the value.
 */
export function checkFormData(schema: FormSchema | null, data: unknown): FormValues | null {
  const fields = schema?.fields ?? [];
  // PHP writes an empty map as [].
  const written = Array.isArray(data) && data.length === 0 ? {} : (data ?? {});
  if (!isRecord(written))
    throw badRequest(both('the form data must be an object of field keys and values', '下单信息的格式不正确'));

  const given = new Map(Object.entries(written));
  for (const key of given.keys()) {
    if (!fields.some((field) => field.key === key)) {
      throw badRequest(
        both(
          `form field "${excerpt(key, 64)}" is not in this product's form`,
          `该商品的下单表单中没有“${excerpt(key, 64)}”`,
        ),
      );
    }
  }

  const budget = { left: MATCH_BUDGET };
  const values = new Map<string, FormValue>();
  for (const field of fields) {
    const value = readValue(field, given.get(field.key), budget);
    if (value !== undefined) values.set(field.key, value);
    else if (field.required) throw refuse(field, 'is required', '必须填写');
  }
  return values.size > 0 ? Object.fromEntries(values) : null;
}

function readValue(field: FormField, written: unknown, budget: Budget): FormValue | undefined {
  const value = typeof written === 'string' ? written.trim() : written;
  if (value === undefined || value === '') return undefined;

  switch (field.type) {
    case 'text':
    case 'textarea':
    case 'phone':
    case 'email':
      return readText(field, value, budget);
    case 'number':
      return readNumber(field, value);
    case 'select':
    case 'radio':
      return readOption(field, value);
    case 'checkbox': {
      if (!Array.isArray(value)) throw refuse(field, 'must be a list of its options', '必须从选项中选择');
      const chosen = new Set(value.map((option) => readOption(field, option)));
      return chosen.size > 0 ? [...chosen].sort() : undefined;
    }
  }
}

function readText(field: Extract<FormField, { regex?: string }>, value: unknown, budget: Budget): string {
  if (typeof value !== 'string' || !isStorable(value)) throw refuse(field, 'must be text', '必须是文字');

  const limit = Math.min(field.max_len ?? MAX_TEXT_LENGTH, MAX_TEXT_LENGTH);
  if (value.length > 2 * limit || [...value].length > limit)
    throw refuse(field, `must be at most ${limit} characters`, `最多 ${limit} 个字符`);
  if (field.type === 'phone' && !PHONE.test(value)) throw refuse(field, 'must be a phone number', '必须是电话号码');
  if (field.type === 'email' && !isEmail(value)) throw refuse(field, 'must be an email address', '必须是邮箱地址');
  if (field.regex === undefined) return value;

  const pattern = compilePattern(field.regex);
  if ('zh' in pattern)
    throw refuse(field, `cannot be checked: its pattern ${pattern.en}`, `无法校验：其格式规则${pattern.zh}`);
  budget.left -= pattern.programSize() * value.length;
  if (budget.left < 0) throw refuse(field, 'is too long to be checked against its pattern', '太长，无法校验');
  if (!pattern.matcher(value).find()) throw refuse(field, 'is not in the expected format', '格式不正确');
  return value;
}

/** Peers also pass `Name <address>`. */
function isEmail(text: string): boolean {
  return text.length <= MAX_EMAIL_LENGTH && ADDRESS.test(/^[^<>\r\n]*<(.*)>$/.exec(text)?.[1] ?? text);
}

/** A numeric string stays a string, so that a long account number keeps every digit. */
function readNumber(field: Extract<FormField, { type: 'number' }>, value: unknown): string | number {
  const isNumeric = typeof value === 'string' ? NUMERAL.test(value) : Number.isFinite(value);
  if ((typeof value !== 'number' && typeof value !== 'string') || !isNumeric)
    throw refuse(field, 'must be a number', '必须是数字');
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw refuse(field, 'has too many digits for a JSON number; send it in quotes', '位数过多');
  }

  const exact = new Big(String(value).replace(/^\+/, ''));
  if (field.min !== undefined && exact.lt(field.min))
    throw refuse(field, `must be at least ${field.min}`, `不能小于 ${field.min}`);
  if (field.max !== undefined && exact.gt(field.max))
    throw refuse(field, `must be at most ${field.max}`, `不能大于 ${field.max}`);
  return value;
}

function readOption(field: Extract<FormField, { options: string[] }>, value: unknown): string {
  if (typeof value === 'string' && field.options.includes(value.trim())) return value.trim();
  throw refuse(field, 'must be one of its options', '必须从选项中选择');
}
