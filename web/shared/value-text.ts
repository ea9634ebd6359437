import { localized } from './language.js';

const LOCALE = /^(en|zh|[a-z]{2}-[A-Z]{2})$/;

/** Whether this is one text in several languages. */
export const isTranslated = (values: object) =>
  Object.entries(values).every(([key, text]) => LOCALE.test(key) && typeof text === 'string');

/** Any JSON value, such as a variant's name or an answer in a form, as a line of text. */
export function textOf(value: unknown, ofObject = joinValues): string {
  if (Array.isArray(value)) return value.map((each) => textOf(each, ofObject)).join(', ');
  if (value === null || typeof value !== 'object') return String(value ?? '');
  return isTranslated(value) ? localized({ ...value }) : ofObject(value);
}

function joinValues(values: object): string {
  return Object.values(values)
    .map((each) => textOf(each))
    .filter(Boolean)
    .join(' · ');
}
