import { TextInput } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { CaseAction } from '../cases/case-action.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { Actions, Section } from '../kit/page.js';
import { Copyable, Facts, Note } from '../kit/values.js';
import type { OrderDetails } from './words.js';

/** For a buyer who has lost the way to their goods. */
export function BuyerContact({ order }: { order: OrderDetails }) {
  const [link, setLink] = useState<string>();
  if (order.source !== 'shop') return null;

  const params = { id: order.id };
  const email = order.notify_email ?? order.buyer_email;
  const delivered = order.lines.filter((line) => line.status === 'delivered');
  const isMailed = delivered.every((line) => line.mailed_at);
  const mail = isMailed
    ? t(`Sent to ${email}`, `已发送至 ${email}`)
    : t(`Not yet sent to ${email}`, `尚未送达 ${email}`);

  return (
    <Section title={t("The buyer's link and mail", '订单链接与邮件')}>
      <Facts
        rows={[
          order.notify_email !== null && delivered.length > 0 && [t('Mail', '发货邮件'), mail],
          link !== undefined && [t('Link', '订单链接'), <Copyable text={link} />],
        ]}
      />
      <Note>
        {t(
          'Whoever has the link sees the goods. Give it only to someone who you know is the buyer.',
          '拿到链接的人都能看到发货内容，请确认对方是买家本人再提供。',
        )}
      </Note>
      <Actions>
        <ActionButton
          label={t('Show the link', '显示链接')}
          act={() => api.call('POST /orders/:id/link', { params, body: {} })}
          doneMessage={false}
          onDone={(given) => setLink(given.link)}
        />
        <FormButton
          label={t('Mail the link', '邮件发送链接')}
          initial={{ email: email ?? '' }}
          fields={(form) => (
            <TextInput
              type="email"
              label={t('Email', '邮箱')}
              required
              data-autofocus
              {...form.getInputProps('email')}
            />
          )}
          act={(body) => api.call('POST /orders/:id/link', { params, body })}
          doneMessage={t('Sent', '已发送')}
        />
        {delivered.length > 0 && <CaseAction name="resend_mail" path={`/orders/${order.id}/resend-mail`} />}
      </Actions>
    </Section>
  );
}
