import type { FormField } from '../../../api/types.js';
import { localized, t } from '../../shared/language.js';

export type { FormField };
export type Answer = string | string[];
export type Answers = Record<string, Answer>;

export const labelOf = (field: FormField) => localized(field.label) || field.key;

/** A key may be any word, "constructor" among them. */
export const answerTo = ({ key }: FormField, answers: Answers) =>
  Object.hasOwn(answers, key) ? answers[key] : undefined;

/**
 * The slips that can be caught while the buyer is still at the form. The server has the last word, and it alone runs
 * a field's pattern: here a supplier's pattern could hang the page.
 */
export function problemWith(field: FormField, answer: Answer | undefined): string | undefined {
  const text = String(answer ?? '').trim();
  if (!text) {
    if (!field.required) return undefined;
    return 'options' in field ? t('Please choose', '请选择') : t('Please fill this in', '请填写此项');
  }

  if (field.type === 'number') {
    const { min = -Infinity, max = Infinity } = field;
    if (!/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) return t('Enter a number', '请输入数字');
    if (Number(text) < min) return t(`At least ${min}`, `不能小于 ${min}`);
    if (Number(text) > max) return t(`At most ${max}`, `不能大于 ${max}`);
  }
  if (field.type === 'phone' && !/^\+?[\d\-() ]{6,20}$/.test(text)) {
    return t('Enter a phone number', '请输入正确的电话号码');
  }
  if (field.type === 'email' && !/^[^\s@]+@[^\s@]+$/.test(text)) {
    return t('Enter an email address', '请输入正确的邮箱地址');
  }
  if ('max_len' in field && field.max_len && [...text].length > field.max_len) {
    return t(`At most ${field.max_len} characters`, `最多 ${field.max_len} 个字符`);
  }
  return undefined;
}

/** The key of the field that the server refused, if that is what the error says. */
export function refusedField(error: Error | null): string | undefined {
  return /form field "(\w+)"/.exec(error?.message ?? '')?.[1];
}
