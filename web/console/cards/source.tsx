import { Checkbox, FileInput, NativeSelect, Stack, Text, Textarea, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Pair, WholeField } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { UnitCostField } from './batch-parts.js';
import type { Choices } from './choices.js';
import { IncompleteField, SeparatorField, WithHeadingsField } from './question.js';

interface SourceProps {
  form: FormState<Choices>;
  file: File | null;
  setFile(file: File | null): void;
}

export function SourceFields({ form, file, setFile }: SourceProps) {
  return (
    <>
      <FileInput
        label={t('File', '文件')}
        placeholder={t('Choose a TXT, CSV or XLSX file', '选择 TXT、CSV 或 XLSX 文件')}
        clearable
        clearButtonProps={{ 'aria-label': t('Remove the file', '移除文件') }}
        value={file}
        onChange={setFile}
      />
      {!file && (
        <Textarea
          label={t('Or paste cards, one on each line', '或粘贴卡密，每行一张')}
          required
          withAsterisk={false}
          rows={6}
          spellCheck={false}
          autoComplete="off"
          data-autofocus
          {...form.getInputProps('pasted')}
        />
      )}
      <Pair>
        <TextInput label={t('Note for the batch', '批次备注')} {...form.getInputProps('note')} />
        <UnitCostField {...form.getInputProps('unit_cost')} />
      </Pair>
      <details>
        <Text component="summary" size="sm" style={{ cursor: 'pointer' }}>
          {t('If the preview is wrong', '预览不正确时')}
        </Text>
        <ReadingFields form={form} hasFile={file !== null} />
      </details>
    </>
  );
}

function ReadingFields({ form, hasFile }: { form: FormState<Choices>; hasFile: boolean }) {
  const automatic = t('Automatic', '自动识别');
  const lineCounts = Array.from({ length: 10 }, (_, index) => String(index + 1));

  return (
    <Stack gap="sm" mt="sm">
      <Pair>
        <NativeSelect
          label={t('Format', '格式')}
          data={[
            { value: '', label: automatic },
            { value: 'txt', label: t('Each whole line is a card', '每一整行是一张卡密') },
            { value: 'csv', label: 'CSV' },
            { value: 'xlsx', label: 'XLSX' },
          ]}
          {...form.getInputProps('format')}
        />
        <WholeField
          label={t('Heading on line', '表头所在行')}
          min={1}
          placeholder={automatic}
          {...form.getInputProps('header_line')}
        />
        <TextInput
          label={t('Columns, by heading or number, such as 1,2', '卡密所在列（标题或序号，如 1,2）')}
          placeholder={automatic}
          {...form.getInputProps('columns')}
        />
        <NativeSelect
          label={t('Lines of each card', '每张卡密的行数')}
          data={[
            { value: '', label: automatic },
            ...lineCounts,
            { value: 'block', label: t('Up to a blank line', '到空行为止') },
          ]}
          {...form.getInputProps('lines_per_card')}
        />
        <SeparatorField form={form} />
        {hasFile && (
          <>
            <TextInput
              label={t('Encoding, such as big5', '编码，例如 big5')}
              placeholder={automatic}
              {...form.getInputProps('encoding')}
            />
            <TextInput label={t('Sheet', '工作表')} placeholder={automatic} {...form.getInputProps('sheet')} />
          </>
        )}
      </Pair>
      <WithHeadingsField form={form} />
      <Checkbox
        label={t('There is no heading row', '没有标题行')}
        {...form.getInputProps('has_no_heading', { type: 'checkbox' })}
      />
      <IncompleteField form={form} />
      <Checkbox
        label={t(
          'Import duplicates too, so that the same card is sold again',
          '重复的卡密也导入（同一张卡密会再次售出）',
        )}
        {...form.getInputProps('allow_duplicates', { type: 'checkbox' })}
      />
    </Stack>
  );
}
