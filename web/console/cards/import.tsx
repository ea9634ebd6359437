import { Button, Checkbox, FileInput, NativeSelect, Stack, Text, Textarea, TextInput } from '@mantine/core';
import { useIsMutating } from '@tanstack/react-query';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { randomKey } from '../../shared/request.js';
import { api, type Query } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { Pair } from '../kit/fields.js';
import { Form, type FormState } from '../kit/form.js';
import { type Glossary, wordFor } from '../kit/words.js';
import { ImportPreview, type Report } from './preview.js';

type ImportQuery = Query<'POST /skus/:id/cards/import'>;

const BLANK = {
  pasted: '',
  note: '',
  format: '' as NonNullable<ImportQuery['format']> | '',
  encoding: '',
  column: '',
  sheet: '',
  has_no_heading: false,
  allow_duplicates: false,
};

type Values = typeof BLANK;

const STAGES: Glossary = {
  waiting: ['Waiting for another import', '正在等待其他导入'],
  uploading: ['Uploading', '正在上传'],
  reading: ['Reading', '正在读取'],
  checking: ['Looking for duplicates', '正在查重'],
  saving: ['Saving', '正在保存'],
};

interface ImportProps {
  skuId: number;
  about: string;
}

export function ImportButton(props: ImportProps) {
  return (
    <DialogButton label={t('Import cards', '导入卡密')} size="lg">
      {(close) => <Importer {...props} close={close} />}
    </DialogButton>
  );
}

function Importer({ skuId, about, close }: ImportProps & { close(): void }) {
  const [file, setFile] = useState<File | null>(null);
  const [chosen, setChosen] = useState(BLANK);
  const [report, setReport] = useState<Report>();
  const [progressKey] = useState(randomKey);

  function upload({ pasted, format, has_no_heading, allow_duplicates, ...options }: Values, preview: boolean) {
    return api.call('POST /skus/:id/cards/import', {
      params: { id: skuId },
      // A browser's guess at a file's type is often wrong. The server goes by the name and the bytes.
      file: new Blob([file ?? pasted], { type: 'application/octet-stream' }),
      query: {
        ...options,
        encoding: file ? options.encoding : 'utf-8',
        format: format || undefined,
        filename: file?.name,
        header: has_no_heading ? 'false' : undefined,
        allow_duplicates: String(allow_duplicates),
        preview: String(preview),
        progress_key: progressKey,
      },
    });
  }

  if (!report) {
    return (
      <Form
        key="choose"
        about={about}
        initial={chosen}
        fields={(form) => (
          <>
            <Source form={form} file={file} setFile={setFile} />
            <Progress progressKey={progressKey} />
          </>
        )}
        submitLabel={t('Preview', '预览')}
        act={(values) => {
          setChosen(values);
          return upload(values, true);
        }}
        doneMessage={false}
        onDone={setReport}
        onCancel={close}
      />
    );
  }

  const back = () => setReport(undefined);
  if (report.imported === 0) {
    return (
      <Stack>
        <ImportPreview report={report} />
        <Button variant="default" onClick={back}>
          {t('Back', '返回')}
        </Button>
      </Stack>
    );
  }

  return (
    <Form
      key="confirm"
      about={about}
      explanation={<ImportPreview report={report} />}
      fields={() => <Progress progressKey={progressKey} />}
      submitLabel={t('Import', '确认导入')}
      act={() => upload(chosen, false)}
      doneMessage={({ imported }) => t(`Cards imported: ${imported}`, `已导入 ${imported} 张卡密`)}
      onDone={close}
      onCancel={back}
    />
  );
}

function Source({
  form,
  file,
  setFile,
}: {
  form: FormState<Values>;
  file: File | null;
  setFile(file: File | null): void;
}) {
  const automatic = t('Automatic', '自动识别');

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
      <TextInput label={t('Note for the batch', '批次备注')} {...form.getInputProps('note')} />
      <details>
        <Text component="summary" size="sm" style={{ cursor: 'pointer' }}>
          {t('If the preview is wrong', '预览不正确时')}
        </Text>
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
            <TextInput
              label={t('Column, by heading or number', '卡密所在列（标题或序号）')}
              placeholder={automatic}
              {...form.getInputProps('column')}
            />
            {file && (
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
          <Checkbox
            label={t('There is no heading row', '没有标题行')}
            {...form.getInputProps('has_no_heading', { type: 'checkbox' })}
          />
          <Checkbox
            label={t(
              'Import duplicates too, so that the same card is sold again',
              '重复的卡密也导入（同一张卡密会再次售出）',
            )}
            {...form.getInputProps('allow_duplicates', { type: 'checkbox' })}
          />
        </Stack>
      </details>
    </>
  );
}

function Progress({ progressKey }: { progressKey: string }) {
  return useIsMutating() > 0 && <Stage progressKey={progressKey} />;
}

function Stage({ progressKey }: { progressKey: string }) {
  const polled = { refetchInterval: 1000, gcTime: 0 };
  const { data } = api.useRead('GET /card-imports/:key', { params: { key: progressKey } }, polled);

  return (
    <Text size="sm" c="dimmed" role="status">
      {data && `${wordFor(STAGES, data.stage)}… ${data.cards_read || ''}`}
    </Text>
  );
}
