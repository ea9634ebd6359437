import { Checkbox, MultiSelect, NativeSelect, TagsInput, Textarea, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { SecretField } from './fields.js';
import { fieldsOf, type JsonSchema, type SchemaField, type SchemaValues } from './json-schema.js';
import { humanize } from './words.js';

interface SchemaFieldsProps {
  schema: JsonSchema;
  /** Start from `initialValues`, and send `submittedValues`. */
  values: SchemaValues;
  onChange(values: SchemaValues): void;
  /** The secrets that the server holds already. */
  secretsSet?: string[];
}

export function SchemaFields({ schema, values, onChange, secretsSet = [] }: SchemaFieldsProps) {
  const isShown = ({ shownIf = {} }: SchemaField) =>
    Object.entries(shownIf).every(([name, value]) => values[name] === value);

  return fieldsOf(schema)
    .filter(isShown)
    .map((field) => (
      <SchemaInput
        key={field.name}
        field={field}
        value={values[field.name]}
        isSet={secretsSet.includes(field.name)}
        set={(value) => onChange({ ...values, [field.name]: value })}
      />
    ));
}

interface SchemaInputProps {
  field: SchemaField;
  value: unknown;
  isSet: boolean;
  set(value: unknown): void;
}

function SchemaInput({ field, value, isSet, set }: SchemaInputProps) {
  const title = field.title ?? humanize(field.name);
  const label = t(title, field.titleZh ?? title);

  if (field.type === 'boolean') {
    return <Checkbox label={label} checked={value === true} onChange={(event) => set(event.target.checked)} />;
  }

  if (field.type === 'array') {
    const list = { label, value: Array.isArray(value) ? value : [], onChange: set };
    return field.items?.enum ? <MultiSelect {...list} data={field.items.enum.map(String)} /> : <TagsInput {...list} />;
  }

  const text = {
    label,
    required: field.isRequired,
    value: String(value ?? ''),
    onChange: (event: { target: { value: string } }) => set(event.target.value),
  };
  if (field.secret) {
    // A blank secret is kept, so removing one needs a word of its own.
    const isRemoved = value === null;
    return (
      <>
        {!isRemoved && <SecretField {...text} isSet={isSet} multiline={field.multiline} />}
        {isSet && !field.isRequired && (
          <Checkbox
            label={t(`Remove: ${label}`, `清除：${label}`)}
            checked={isRemoved}
            onChange={(event) => set(event.target.checked ? null : '')}
          />
        )}
      </>
    );
  }
  if (field.multiline) return <Textarea {...text} rows={4} spellCheck={false} />;
  if (field.enum) {
    const blank = field.default === undefined ? [''] : [];
    const options = [...blank, ...field.enum.map(String)].map((option) => ({
      value: option,
      label: t(...(field.labels?.[option] ?? [option, option])),
    }));
    return <NativeSelect {...text} data={options} />;
  }
  if (field.type === 'integer') return <TextInput {...text} type="number" min={field.minimum} max={field.maximum} />;

  const examples = field.examples?.length ? t('For example: ', '例如：') + field.examples.join(', ') : undefined;
  return <TextInput {...text} description={field.help ? t(...field.help) : examples} autoComplete="off" />;
}
