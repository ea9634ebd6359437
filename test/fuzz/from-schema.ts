import fc from 'fast-check';
import { ODD_NUMBERS, ODD_TEXTS, oddValue } from './support.js';

export const TRON = 'TNkWkFXJwjofrpZn9W1txQsfVBB6yVwGQf';

const PLAIN_TEXTS = [
  ...['goods', 'en', '1', '2.50', '123456', 'a-key-that-is-long-enough-for-a-guest', 'someone@example.com'],
  ...['http://127.0.0.1/path', '2026-01-01T00:00:00Z', '2026-01-01', TRON],
];

const mostly = (plain, odd) => fc.oneof({ arbitrary: plain, weight: 3 }, { arbitrary: odd, weight: 1 });
const oneOf = (values, otherwise) => (values.length > 0 ? fc.constantFrom(...values) : otherwise);

/** Values that a JSON Schema allows, with a leaning to its edges, so that they reach the code behind it. */
export function valuesOf(schema) {
  if ('const' in schema) return fc.constant(schema.const);
  if (schema.enum) return fc.constantFrom(...schema.enum);

  const choices =
    schema.anyOf ?? schema.oneOf ?? (Array.isArray(schema.type) && schema.type.map((type) => ({ ...schema, type })));
  if (choices) return fc.oneof(...choices.map(valuesOf));

  const make = { string: texts, integer: numbers, number: numbers, array: lists, object: objects }[schema.type];
  if (make) return make(schema);
  return { boolean: fc.boolean(), null: fc.constant(null) }[schema.type] ?? oddValue;
}

function texts({ pattern = '', minLength = 0, maxLength = Number.POSITIVE_INFINITY }) {
  const fits = (text) => text.length >= minLength && text.length <= maxLength && new RegExp(pattern).test(text);
  const plain = oneOf(PLAIN_TEXTS.filter(fits), fc.string());
  return mostly(plain, oneOf(ODD_TEXTS.filter(fits), plain));
}

function numbers({ exclusiveMinimum, minimum = exclusiveMinimum + 1, maximum }) {
  const fits = (number) => Number.isInteger(number) && !(number < minimum) && !(number > maximum);
  const edges = fc.constantFrom(...[...ODD_NUMBERS, minimum, maximum].filter(fits));
  return mostly(oneOf([1, 2, 3].filter(fits), edges), edges);
}

function lists({ items = {}, minItems = 0, maxItems = 3 }) {
  return fc.array(valuesOf(items), { minLength: minItems, maxLength: Math.max(minItems, Math.min(maxItems, 3)) });
}

function objects({ properties, required = [], propertyNames = {}, additionalProperties }) {
  if (!properties) {
    const keys = valuesOf({ type: 'string', ...propertyNames });
    return fc.dictionary(keys, valuesOf(additionalProperties || {}), { maxKeys: 2 });
  }

  // With many optional fields at once, nearly every request would be refused for one of them.
  const share = Math.min(0.5, 2 / Object.keys(properties).length);
  const seldom = (values) =>
    fc.oneof({ arbitrary: values, weight: Math.ceil(share * 100) }, { arbitrary: fc.constant(undefined), weight: 70 });

  const fields = Object.entries(properties).map(([name, schema]) => [
    name,
    required.includes(name) ? valuesOf(schema) : seldom(valuesOf(schema)),
  ]);
  return fc.record(Object.fromEntries(fields));
}
