import { z } from 'zod';
import { describeIssues } from '../common/errors.js';
import { rule } from '../common/issues.js';
import { isRecord } from '../common/json.js';
import { compilePattern, MAX_PATTERN_LENGTH } from './pattern.js';

const MAX_FIELDS = 30;
const TEXT_TYPES = ['text', 'textarea', 'phone', 'email'] as const;
const CHOICE_TYPES = ['select', 'radio', 'checkbox'] as const;

const translations = z.record(z.string().min(1).max(20), z.string().max(500));

const common = {
  key: z
    .string()
    .regex(
      /^[a-z0-9_]{1,64}$/,
      rule('must be 1 to 64 characters from a-z, 0-9 and _', '必须是 1 到 64 个小写字母、数字或下划线'),
    ),
  required: z.boolean().default(false),
  label: translations.optional(),
  placeholder: translations.optional(),
};

const textField = z.strictObject({
  ...common,
  type: z.enum(TEXT_TYPES),
  regex: z.string().min(1).max(MAX_PATTERN_LENGTH).optional(),
  max_len: z.int().positive().optional(),
});

const numberField = z
  .strictObject({ ...common, type: z.literal('number'), min: z.number().optional(), max: z.number().optional() })
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, {
    path: ['min'],
    error: rule('must not be more than max', '不能大于最大值'),
  });

const choiceField = z.strictObject({
  ...common,
  type: z.enum(CHOICE_TYPES),
  options: z
    .array(z.string().trim().min(1).max(200))
    .min(1)
    .max(500)
    .overwrite((options) => [...new Set(options)]),
});

const formField = z.discriminatedUnion('type', [textField, numberField, choiceField]);
export type FormField = z.output<typeof formField>;

/** A form as an operator writes it and as peers receive it. Peers refuse a form that holds an explicit null. */
export const formSchema = z.strictObject({
  fields: z
    .array(formField)
    .max(MAX_FIELDS, { abort: true })
    .superRefine((fields, context) => {
      const repeated = fields.findIndex(({ key }, index) => fields.findIndex((other) => other.key === key) < index);
      if (repeated >= 0)
        context.addIssue({ code: 'custom', path: [repeated, 'key'], message: rule('is used twice', '重复了') });

      // Compiling is the dear part, so it stops at the first fault.
      for (const [index, field] of fields.entries()) {
        const pattern = 'regex' in field && field.regex ? compilePattern(field.regex) : undefined;
        if (pattern && 'zh' in pattern) {
          return context.addIssue({
            code: 'custom',
            path: [index, 'regex'],
            message: pattern.en,
            params: { zh: pattern.zh },
          });
        }
      }
    }),
});
export type FormSchema = z.output<typeof formSchema>;

export type SupplierForm = { ok: true; form: FormSchema | null } | { ok: false; reason: string };

/** Reads a supplier's `manual_form_schema`, forgiving whatever has only one meaning. `form` is null when it has no fields. */
export function readSupplierForm(written: unknown): SupplierForm {
  const fields = isRecord(written) && Object.keys(written).length > 0 ? written.fields : written;
  const isEmpty = (value: unknown) => value === null || (typeof value === 'object' && Object.keys(value).length === 0);

  if (written === undefined || isEmpty(fields)) return { ok: true, form: null };
  if (!Array.isArray(fields)) return { ok: false, reason: 'the form must be an object with a list of "fields"' };

  const result = formSchema.safeParse({ fields: fields.map(tidyField) });
  return result.success ? { ok: true, form: result.data } : { ok: false, reason: describeIssues(result.error) };
}

/** Keeps the properties that the field's type uses, and drops the empty ones. */
function tidyField(field: unknown): unknown {
  if (!isRecord(field)) return field;

  const type = typeof field.type === 'string' ? field.type.trim().toLowerCase() : field.type;
  const tidied = {
    key: field.key,
    type,
    required: field.required,
    label: tidyTranslations(field.label),
    placeholder: tidyTranslations(field.placeholder),
    ...(TEXT_TYPES.some((name) => name === type) && { regex: field.regex, max_len: toNumber(field.max_len) || null }),
    ...(CHOICE_TYPES.some((name) => name === type) && { options: field.options }),
    ...(type === 'number' && { min: toNumber(field.min), max: toNumber(field.max) }),
  };
  return withoutBlanks(tidied);
}

function tidyTranslations(written: unknown): unknown {
  if (typeof written === 'string' && written) return { 'zh-CN': written, 'zh-TW': written, 'en-US': written };
  return isRecord(written) ? withoutBlanks(written) : written;
}

function withoutBlanks(record: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => (value ?? '') !== ''));
}

/** A counterparty's numbers are parsed as text, to keep amounts exact. */
function toNumber(written: unknown): unknown {
  return typeof written === 'string' && written.trim() !== '' ? Number(written) : written;
}
