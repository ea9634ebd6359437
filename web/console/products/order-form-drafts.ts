import { randomId } from '@mantine/hooks';
import { numberOrNull } from '../kit/fields.js';
import type { Product } from './words.js';

type Field = NonNullable<Product['manual_form_schema']>['fields'][number];

export const isChoice = (type: Field['type']) => type === 'select' || type === 'radio' || type === 'checkbox';

/** Holds the rules of every type at once, so that nothing typed is lost when the type changes. */
export const draftOf = (field: Field) => ({
  row: randomId(),
  key: field.key,
  type: field.type,
  required: field.required,
  label: field.label ?? {},
  placeholder: field.placeholder ?? {},
  options: 'options' in field ? field.options.join('\n') : '',
  regex: ('regex' in field && field.regex) || '',
  max_len: 'max_len' in field ? String(field.max_len) : '',
  min: 'min' in field ? String(field.min) : '',
  max: 'max' in field ? String(field.max) : '',
});

export type Draft = ReturnType<typeof draftOf>;

export function fieldOf({ key, type, required, label, placeholder, ...rules }: Draft): Field {
  const common = { key, required, label, placeholder };
  const bound = (text: string) => numberOrNull(text) ?? undefined;

  if (type === 'number') return { ...common, type, min: bound(rules.min), max: bound(rules.max) };
  if (isChoice(type)) return { ...common, type, options: rules.options.split('\n').filter((line) => line.trim()) };
  return { ...common, type, regex: rules.regex || undefined, max_len: bound(rules.max_len) };
}
