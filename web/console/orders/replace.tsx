import { Checkbox, ScrollArea, SegmentedControl, Stack, Textarea } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { DialogButton } from '../kit/buttons.js';
import { ReasonField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { useContent } from './deliver.js';
import type { Line } from './words.js';

/** Beyond this, the bad cards are pasted and not ticked. */
const MAX_LISTED_CARDS = 50;

export function ReplaceButton({ line, about }: { line: Line; about: string }) {
  return (
    <DialogButton label={t('Replace', '换货')} size="lg">
      {(close) => <Replacement line={line} about={about} close={close} />}
    </DialogButton>
  );
}

function Replacement({ line, about, close }: { line: Line; about: string; close(): void }) {
  const hasStock = line.has_stock_cards || line.supply === 'text';
  const [way, setWay] = useState(hasStock ? 'stock' : 'hand');
  const ways = [
    {
      value: 'stock',
      label: line.supply === 'text' ? t("The SKU's present text", '改发当前内容') : t('From stock', '从库存换卡'),
    },
    { value: 'hand', label: t('By hand', '人工更正') },
  ];

  return (
    <Stack>
      {hasStock && <SegmentedControl data={ways} value={way} onChange={setWay} />}
      <Loaded query={useContent(line.id)}>
        {({ payload }) => {
          const cards = line.has_stock_cards ? (payload ?? '').split('\n') : [];
          const isListed = cards.length <= MAX_LISTED_CARDS;

          return (
            <Form
              about={about}
              explanation={t(
                'The buyer sees only the new goods, and is told by mail or callback. A replaced card is never sold again.',
                '买家将只看到新的内容，并会收到邮件或回调。被换下的卡密不会再次出售。',
              )}
              initial={{ payload: payload ?? '', ticked: cards.length === 1 ? ['0'] : [], pasted: '', reason: '' }}
              fields={(form) => (
                <>
                  {way === 'hand' && (
                    <Textarea
                      label={t('All that the buyer receives', '完整的发货内容')}
                      required
                      rows={6}
                      {...form.getInputProps('payload')}
                    />
                  )}
                  {way === 'stock' && cards.length > 0 && isListed && (
                    <Checkbox.Group label={t('The bad cards', '要更换的卡密')} {...form.getInputProps('ticked')}>
                      <ScrollArea.Autosize mah={280} mt={6}>
                        <Stack gap="xs" style={{ overflowWrap: 'anywhere' }}>
                          {cards.map((card, index) => (
                            <Checkbox key={index} value={String(index)} label={card} />
                          ))}
                        </Stack>
                      </ScrollArea.Autosize>
                    </Checkbox.Group>
                  )}
                  {way === 'stock' && !isListed && (
                    <Textarea
                      label={t('The bad cards, one to a line', '要更换的卡密，每行一张')}
                      required
                      rows={6}
                      {...form.getInputProps('pasted')}
                    />
                  )}
                  <ReasonField data-autofocus={undefined} {...form.getInputProps('reason')} />
                </>
              )}
              act={({ payload, ticked, pasted, reason }, idempotency_key) => {
                const bad = isListed
                  ? cards.filter((_card, index) => ticked.includes(String(index)))
                  : pasted.split('\n').filter((card) => card.trim());
                const goods = way === 'hand' ? { payload } : { cards: bad.length > 0 ? bad : undefined };
                const body = { ...goods, reason, idempotency_key };
                return api.call('POST /lines/:id/replace', { params: { id: line.id }, body });
              }}
              submitLabel={t('Replace', '换货')}
              doneMessage={t('Replaced', '已换货')}
              onDone={close}
              onCancel={close}
            />
          );
        }}
      </Loaded>
    </Stack>
  );
}
