import { Button, Checkbox, Fieldset, Group, NativeSelect, Stack, Textarea, TextInput } from '@mantine/core';
import { randomId } from '@mantine/hooks';
import { localized, t } from '../../shared/language.js';
import { api } from '../api.js';
import { EditButton } from '../kit/edit.js';
import { LocalizedField, numberOrNull, Pair, RemoveButton, WholeField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { Section } from '../kit/page.js';
import { DataTable } from '../kit/table.js';
import { type Glossary, optionsOf, wordFor } from '../kit/words.js';
import type { Product } from './words.js';

type Field = NonNullable<Product['manual_form_schema']>['fields'][number];

const FIELD_TYPES = {
  text: ['One line', '单行文本'],
  textarea: ['Several lines', '多行文本'],
  email: ['Email', '邮箱'],
  phone: ['Phone', '手机号'],
  number: ['Number', '数字'],
  select: ['Drop-down list', '下拉选择'],
  radio: ['One choice', '单选'],
  checkbox: ['Several choices', '多选'],
} satisfies Glossary;

const isChoice = (type: Field['type']) => type === 'select' || type === 'radio' || type === 'checkbox';

/** Holds the rules of every type at once, so that nothing typed is lost when the type changes. */
const draftOf = (field: Field) => ({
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

type Draft = ReturnType<typeof draftOf>;
type Drafts = FormState<{ drafts: Draft[] }>;

function fieldOf({ key, type, required, label, placeholder, ...rules }: Draft): Field {
  const common = { key, required, label, placeholder };
  const bound = (text: string) => numberOrNull(text) ?? undefined;

  if (type === 'number') return { ...common, type, min: bound(rules.min), max: bound(rules.max) };
  if (isChoice(type)) return { ...common, type, options: rules.options.split('\n').filter((line) => line.trim()) };
  return { ...common, type, regex: rules.regex || undefined, max_len: bound(rules.max_len) };
}

export function OrderForm({ product }: { product: Product }) {
  const fields = product.manual_form_schema?.fields ?? [];

  const edit = (
    <EditButton
      size="lg"
      label={t('Edit the form', '编辑表单')}
      initial={{ drafts: fields.map(draftOf) }}
      fields={(form) => <DraftList form={form} />}
      toBody={({ drafts }) => ({ manual_form_schema: drafts.length > 0 ? { fields: drafts.map(fieldOf) } : null })}
      save={(body) => api.call('PATCH /products/:id', { params: { id: product.id }, body })}
    />
  );

  return (
    <Section title={t('What the buyer fills in', '下单表单')} actions={edit}>
      <DataTable
        rows={fields}
        empty={t('The buyer is asked for nothing', '买家无需填写任何信息')}
        columns={[
          { title: t('Field', '字段'), cell: ({ label, key }) => localized(label) || key },
          { title: t('Key', '字段名'), cell: ({ key }) => <code>{key}</code> },
          { title: t('Type', '类型'), cell: ({ type }) => wordFor(FIELD_TYPES, type) },
          { title: t('Required', '必填'), cell: ({ required }) => (required ? t('Yes', '是') : t('No', '否')) },
        ]}
      />
    </Section>
  );
}

function DraftList({ form }: { form: Drafts }) {
  const add = () => form.insertListItem('drafts', draftOf({ key: '', type: 'text', required: true }));
  return (
    <>
      {form.values.drafts.map((draft, index) => (
        <DraftFields key={draft.row} form={form} draft={draft} index={index} />
      ))}
      <Button variant="default" onClick={add}>
        {t('Add a field', '添加字段')}
      </Button>
    </>
  );
}

function DraftFields({ form, draft, index }: { form: Drafts; draft: Draft; index: number }) {
  const input = (name: keyof Draft) => form.getInputProps(`drafts.${index}.${name}`);

  return (
    <Fieldset legend={t(`Field ${index + 1}`, `字段 ${index + 1}`)}>
      <Stack gap="xs">
        <LocalizedField label={t('Label', '标题')} {...input('label')} />
        <LocalizedField label={t('Hint', '提示')} {...input('placeholder')} />
        <Pair>
          <TextInput
            label={t('Key', '字段名')}
            description="a-z 0-9 _"
            required
            pattern="[a-z0-9_]{1,64}"
            {...input('key')}
          />
          <NativeSelect label={t('Type', '类型')} data={optionsOf(FIELD_TYPES)} {...input('type')} />
        </Pair>
        {isChoice(draft.type) ? (
          <Textarea label={t('Choices, one on each line', '选项，每行一个')} required rows={3} {...input('options')} />
        ) : draft.type === 'number' ? (
          <Pair>
            <WholeField label={t('Least', '最小值')} step="any" {...input('min')} />
            <WholeField label={t('Most', '最大值')} step="any" {...input('max')} />
          </Pair>
        ) : (
          <Pair>
            <WholeField label={t('Longest', '最大长度')} min={1} {...input('max_len')} />
            <TextInput label={t('Regular expression', '正则表达式')} spellCheck={false} {...input('regex')} />
          </Pair>
        )}
        <Group gap="xs">
          <Checkbox
            flex={1}
            label={t('Required', '必填')}
            {...form.getInputProps(`drafts.${index}.required`, { type: 'checkbox' })}
          />
          {index > 0 && (
            <Button
              size="xs"
              variant="subtle"
              onClick={() => form.reorderListItem('drafts', { from: index, to: index - 1 })}
            >
              {t('Move up', '上移')}
            </Button>
          )}
          <RemoveButton
            label={t('Remove the field', '移除该字段')}
            onClick={() => form.removeListItem('drafts', index)}
          />
        </Group>
      </Stack>
    </Fieldset>
  );
}
