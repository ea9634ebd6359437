import type { Phrase } from '../../shared/language.js';

/** As much of JSON Schema as flat forms need, with the marks that our schemas add. */
export interface JsonSchema {
  type?: string | string[];
  title?: string;
  titleZh?: string;
  description?: string;
  help?: Phrase;
  /** Words for an enum's values. */
  labels?: Record<string, Phrase>;
  /** The field matters only while these others have these values. */
  shownIf?: Record<string, string>;
  secret?: boolean;
  multiline?: boolean;
  default?: unknown;
  examples?: unknown[];
  enum?: (string | number)[];
  minimum?: number;
  maximum?: number;
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
}

export type SchemaValues = Record<string, unknown>;

/** Each field, with a union such as "text or null" read as its first real member. */
export function fieldsOf(schema: JsonSchema) {
  return Object.entries(schema.properties ?? {}).map(([name, field]) => ({
    ...field.anyOf?.find((member) => member.type !== 'null'),
    ...field,
    name,
    isRequired: schema.required?.includes(name) === true && field.default === undefined,
  }));
}

export type SchemaField = ReturnType<typeof fieldsOf>[number];

const isNumeric = ({ type }: JsonSchema = {}) => type === 'integer' || type === 'number';

/** What a form starts with: the saved values, else the defaults. Secrets are always blank. */
export function initialValues(schema: JsonSchema, saved: SchemaValues = {}): SchemaValues {
  function startOf(field: SchemaField) {
    const value = field.secret ? undefined : (saved[field.name] ?? field.default);
    if (field.type === 'boolean') return value ?? false;
    if (field.type === 'array') return Array.isArray(value) ? value.map(String) : [];
    return String(value ?? '');
  }
  return Object.fromEntries(fieldsOf(schema).map((field) => [field.name, startOf(field)]));
}

/** For a change: null for each saved value that is now blank, since one that is left out would be kept. */
export function clearedValues(schema: JsonSchema, values: SchemaValues, saved: SchemaValues): SchemaValues {
  const cleared = fieldsOf(schema).filter(({ name }) => values[name] === '' && saved[name] !== undefined);
  return Object.fromEntries(cleared.map(({ name }) => [name, null]));
}

/** What to send. A blank field is left out, so a secret is kept, unless blank is a value that the field can hold. */
export function submittedValues(schema: JsonSchema, values: SchemaValues): SchemaValues {
  const given = fieldsOf(schema).flatMap((field) => {
    const value = values[field.name];
    if (value === '' && (field.secret || field.default !== '')) return [];
    if (Array.isArray(value) && isNumeric(field.items)) return [[field.name, value.map(Number)]];
    return [[field.name, isNumeric(field) ? Number(value) : value]];
  });
  return Object.fromEntries(given);
}
