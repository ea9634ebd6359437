import { Paper, Stack, Tabs, Textarea } from '@mantine/core';
import { lazy, Suspense, useState } from 'react';
import { t } from '../../shared/language.js';
import { Empty, Loading } from '../../shared/states.js';
import { useMay } from '../kit/session.js';
import { Note } from '../kit/values.js';
import { type TextsProps, useWritten } from './texts.js';

const VisualEditor = lazy(() => import('./visual-editor.js'));
const RichText = lazy(() => import('../../shop/catalogue/rich-text.js'));

/** The preview is drawn by the shop's own code. A text that is not touched stays exactly as it was stored. */
export function RichTextField(props: TextsProps) {
  const { locale, text, fallback, write } = useWritten(props);
  const [mode, setMode] = useState<string | null>(useMay('operator') ? 'write' : 'preview');

  return (
    <Stack gap="xs">
      <Tabs value={mode} onChange={setMode} keepMounted={false}>
        <Tabs.List mb="xs">
          <Tabs.Tab value="write">{t('Write', '编辑')}</Tabs.Tab>
          <Tabs.Tab value="preview">{t('Preview', '预览')}</Tabs.Tab>
          <Tabs.Tab value="html">HTML</Tabs.Tab>
        </Tabs.List>
        <Suspense fallback={<Loading />}>
          <Tabs.Panel value="write">
            <VisualEditor key={locale} label={props.label} html={text} onChange={write} />
          </Tabs.Panel>
          <Tabs.Panel value="preview">
            <Paper withBorder p="md">
              {text || fallback ? <RichText html={text || fallback} /> : <Empty />}
            </Paper>
          </Tabs.Panel>
          <Tabs.Panel value="html">
            <Textarea
              aria-label={props.label}
              rows={10}
              resize="vertical"
              spellCheck={false}
              value={text}
              onChange={(event) => write(event.target.value)}
            />
          </Tabs.Panel>
        </Suspense>
      </Tabs>
      {!text && fallback && (
        <Note>
          {t('While this is blank, buyers see the text in another language.', '留空时，买家看到的是其他语言的内容。')}
        </Note>
      )}
      {/<img[^>]+src=["']?(https?:)?\/\//i.test(text) && (
        <Note>
          {t(
            'Pictures from other sites appear once saving has copied them.',
            '外链图片会在保存时复制到本站，之后才会显示。',
          )}
        </Note>
      )}
    </Stack>
  );
}
