import { describe, expect, test } from 'vitest';
import { parseExactJson } from '../../../activities/platform/common/json.js';
import { checkFormData, formSchema, readSupplierForm } from '../../../activities/platform/forms/index.js';

const formOf = (field) => formSchema.parse({ fields: [{ key: 'a', ...field }] });
const options = ['red', 'blue'];

describe('what a buyer fills in', () => {
  test.each([
    [{ type: 'text' }, ' a&b <中> ', 'a&b <中>'],
    [{ type: 'text', max_len: 2 }, '😀😀', '😀😀'],
    [{ type: 'text', regex: '/^ab/gi' }, 'ABc', 'ABc'],
    [{ type: 'text', regex: '\\d' }, 'a1b', 'a1b'],
    [{ type: 'textarea' }, 'a\nb', 'a\nb'],
    [{ type: 'phone' }, '+86 (10) 1234-5678', '+86 (10) 1234-5678'],
    [{ type: 'email' }, 'Li <li+1@example.com>', 'Li <li+1@example.com>'],
    [{ type: 'number', min: 0, max: 5 }, 0, 0],
    [{ type: 'number' }, '012345678901234567890', '012345678901234567890'],
    [{ type: 'select', options }, 'red', 'red'],
    [{ type: 'radio', options }, ' blue', 'blue'],
    [{ type: 'checkbox', options }, ['red', 'blue', 'red'], ['blue', 'red']],
  ])('%j takes %j', (field, given, stored) => {
    expect(checkFormData(formOf(field), { a: given })).toEqual({ a: stored });
  });

  test.each([
    [{ type: 'text', required: true }, '  ', 'is required'],
    [{ type: 'text' }, null, 'must be text'],
    [{ type: 'text', max_len: 2 }, 'abc', 'must be at most 2 characters'],
    [{ type: 'text', regex: '^(a+)+$' }, `${'a'.repeat(5000)}!`, 'is not in the expected format'],
    [{ type: 'text', regex: '(a?){1000}b' }, 'a'.repeat(9000), 'is too long to be checked against its pattern'],
    [{ type: 'phone' }, '12345', 'must be a phone number'],
    [{ type: 'email' }, 'a@b@c', 'must be an email address'],
    [{ type: 'number' }, '0x10', 'must be a number'],
    [{ type: 'number' }, [1], 'must be a number'],
    [{ type: 'number' }, 2 ** 60, 'has too many digits for a JSON number; send it in quotes'],
    [{ type: 'number', max: 5 }, '5.00000000000000000001', 'must be at most 5'],
    [{ type: 'number', min: 1 }, '+.5', 'must be at least 1'],
    [{ type: 'select', options }, 'green', 'must be one of its options'],
    [{ type: 'checkbox', options }, 'red', 'must be a list of its options'],
    [{ type: 'checkbox', options, required: true }, [], 'is required'],
  ])('%j refuses a bad value without repeating it', (field, given, problem) => {
    expect(() => checkFormData(formOf(field), { a: given })).toThrow(
      expect.objectContaining({ status: 400, message: `form field "a" ${problem}` }),
    );
  });

  test('nothing filled in is null, and unknown keys are refused', () => {
    for (const data of [undefined, null, {}, []]) expect(checkFormData(null, data)).toBeNull();
    expect(checkFormData(formOf({ type: 'text' }), { a: '' })).toBeNull();
    expect(() => checkFormData(null, { b: '1' })).toThrow('"b" is not in');
    expect(() => checkFormData(null, 'text')).toThrow('must be an object');
  });

  test.each(['__proto__', 'constructor'])('%s is an ordinary key', (key) => {
    const form = formOf({ key, type: 'text', required: true });
    const json = `{"${key}":"x"}`;
    expect(JSON.stringify(checkFormData(form, JSON.parse(json)))).toBe(json);
    expect(() => checkFormData(form, {})).toThrow('is required');
  });
});

describe('form definitions', () => {
  test.each([
    [{ type: 'text', regex: '(?=a)' }, 'RE2'],
    [{ type: 'text', regex: 'a{1000}'.repeat(6) }, 'repeats too much'],
    [{ type: 'text', label: null }, 'label'],
    [{ type: 'text', options }, 'options'],
    [{ type: 'number', min: 2, max: 1 }, 'more than max'],
    [{ type: 'select' }, 'options'],
    [{ type: 'text', key: 'A' }, 'a-z'],
  ])('an operator cannot write %j', (field, cause) => {
    expect(() => formOf(field)).toThrow(cause);
  });

  test.each([[undefined], [null], [{}], [[]], [{ fields: [] }], [{ fields: null }]])('%j is no form', (written) => {
    expect(readSupplierForm(written)).toEqual({ ok: true, form: null });
  });

  test("a supplier's nulls, plain labels and unused properties are tidied", () => {
    const written = parseExactJson(`{"fields": [
      {"key": "uid", "type": "text", "label": "UID", "regex": "", "max_len": 8, "min": 1, "options": null},
      {"key": "n", "type": "number", "required": true, "min": 0, "max": null, "placeholder": null}]}`);
    const label = { 'zh-CN': 'UID', 'zh-TW': 'UID', 'en-US': 'UID' };

    expect(readSupplierForm(written)).toStrictEqual({
      ok: true,
      form: {
        fields: [
          { key: 'uid', type: 'text', required: false, label, max_len: 8 },
          { key: 'n', type: 'number', required: true, min: 0 },
        ],
      },
    });
  });

  test.each([
    [{ type: 'object', properties: {} }, 'list of "fields"'],
    [{ fields: [{ key: 'a', type: 'date' }] }, 'fields.0.type'],
    [{ fields: Array(2).fill({ key: 'a', type: 'text' }) }, 'fields.1.key: is used twice'],
  ])('%j is refused with a reason', (written, reason) => {
    expect(readSupplierForm(written)).toEqual({ ok: false, reason: expect.stringContaining(reason) });
  });
});
