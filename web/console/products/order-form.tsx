import { Button, Checkbox, Fieldset, Group, NativeSelect, Stack, Textarea, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { LocalizedField, Pair, RemoveButton, WholeField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { Section } from '../kit/page.js';
import { Note } from '../kit/values.js';
import { type Glossary, optionsOf } from '../kit/words.js';
import { type Draft, draftOf, isChoice } from './order-form-drafts.js';
import type { ProductValues } from './product-values.js';

type Drafts = FormState<ProductValues>;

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

export function OrderFormFields({ form }: { form: Drafts }) {
  const { drafts } = form.values;

  function add() {
    let number = drafts.length + 1;
    while (drafts.some(({ key }) => key === `field_${number}`)) number += 1;
    form.insertListItem('drafts', draftOf({ key: `field_${number}`, type: 'text', required: true }));
  }

  return (
    <Section title={t('What the buyer fills in', '下单表单')}>
      {drafts.length === 0 && <Note>{t('The buyer is asked for nothing.', '买家无需填写任何信息。')}</Note>}
      {drafts.map((draft, index) => (
        <DraftFields key={draft.row} form={form} draft={draft} index={index} />
      ))}
      <Button variant="default" onClick={add}>
        {t('Add a field', '添加字段')}
      </Button>
    </Section>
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
