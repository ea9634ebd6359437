import { Button, Stack, Text } from '@mantine/core';
import { useIsMutating } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { type Phrase, t } from '../../shared/language.js';
import { randomKey } from '../../shared/request.js';
import { api, type Reply } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { Form, type FormState } from '../kit/form.js';
import { wordFor } from '../kit/words.js';
import { type Choices, NO_CHOICES, queryOf } from './choices.js';
import { ImportPreview } from './preview.js';
import { QuestionFields, withSuggestion } from './question.js';
import { SourceFields } from './source.js';

/** A preview: the choices that it was made with, and the report or question that came of them. */
type Step = { choices: Choices; reply: Reply<'POST /skus/:id/cards/import'> };

const STAGES: Record<Reply<'GET /card-imports/:key'>['stage'], Phrase> = {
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
  const [entered, setEntered] = useState(NO_CHOICES);
  // Going back forgets an answer, so that it cannot be applied unseen to another file.
  const [steps, setSteps] = useState<Step[]>([]);
  const [progressKey] = useState(randomKey);

  const back = () => setSteps(steps.slice(0, -1));

  function upload(choices: Choices, preview: boolean) {
    return api.call('POST /skus/:id/cards/import', {
      params: { id: skuId },
      // A browser's guess at a file's type is often wrong. The server goes by the name and the bytes.
      file: new Blob([file ?? choices.pasted], { type: 'application/octet-stream' }),
      query: {
        ...queryOf(choices),
        encoding: file ? choices.encoding : 'utf-8',
        filename: file?.name,
        preview: String(preview),
        offer_choices: 'true',
        progress_key: progressKey,
      },
    });
  }

  function previewForm(initial: Choices, fields: (form: FormState<Choices>) => ReactNode) {
    return (
      <Form
        key={steps.length}
        about={about}
        initial={initial}
        fields={(form) => (
          <>
            {fields(form)}
            <Progress progressKey={progressKey} />
          </>
        )}
        submitLabel={t('Preview', '预览')}
        act={async (choices) => {
          if (steps.length === 0) setEntered(choices);
          return { choices, reply: await upload(choices, true) };
        }}
        doneMessage={false}
        onDone={(step) => setSteps([...steps, step])}
        onCancel={steps.length > 0 ? back : close}
      />
    );
  }

  const last = steps.at(-1);
  if (!last) return previewForm(entered, (form) => <SourceFields form={form} file={file} setFile={setFile} />);

  const { choices, reply } = last;
  if ('question' in reply) {
    const { question } = reply;
    return previewForm(withSuggestion(choices, question), (form) => <QuestionFields form={form} question={question} />);
  }

  if (reply.imported === 0) {
    return (
      <Stack>
        <ImportPreview report={reply} />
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
      explanation={<ImportPreview report={reply} />}
      fields={() => <Progress progressKey={progressKey} />}
      submitLabel={t('Import', '确认导入')}
      act={() => upload(choices, false)}
      doneMessage={(stored) => {
        const imported = 'imported' in stored ? stored.imported : 0;
        return t(`Cards imported: ${imported}`, `已导入 ${imported} 张卡密`);
      }}
      onDone={close}
      onCancel={back}
    />
  );
}

function Progress({ progressKey }: { progressKey: string }) {
  return useIsMutating() > 0 && <Stage progressKey={progressKey} />;
}

function Stage({ progressKey }: { progressKey: string }) {
  const [data, setData] = useState<Reply<'GET /card-imports/:key'>>();

  // Not at once, and not as a query: the key is unknown before the import starts and after it ends.
  useEffect(() => {
    const ask = () => api.call('GET /card-imports/:key', { params: { key: progressKey } });
    const timer = setInterval(() => ask().then(setData, () => undefined), 2000);
    return () => clearInterval(timer);
  }, [progressKey]);

  return (
    <Text size="sm" c="dimmed" role="status">
      {data && `${wordFor(STAGES, data.stage)}… ${data.cards_read || ''}`}
    </Text>
  );
}
