import { Text } from '@mantine/core';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { ActionButton, FormButton } from '../kit/buttons.js';
import { OnOff } from '../kit/cells.js';
import { Actions, Page, Section } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Note, Time } from '../kit/values.js';
import { eitherOf, wordFor } from '../kit/words.js';
import { AddDestinationButton, type Destination, EditDestinationButton, TARGET_TYPES } from './destination-form.js';
import { MailServer } from './mail.js';
import { requireSent } from './messages.js';

function addressOf({ target }: Destination): string {
  if (target.type === 'webhook') return new URL(target.url).host;
  return target.type === 'email' ? target.to : target.chat_id;
}

export function Alerts() {
  return (
    <Page
      title={t('Alerts and mail', '告警与邮件')}
      about={t(
        'Each new case in the inbox is announced to these destinations.',
        '出现新的待办事项时，会通知以下接收方。',
      )}
    >
      <Section title={t('Where alerts go', '告警接收方')} actions={<AddDestinationButton />}>
        <PagedTable
          list={usePaged('GET /alert-destinations')}
          empty={t('Nobody is told of new cases', '尚未设置，新的待办事项不会通知任何人')}
          columns={[
            {
              title: t('Name', '名称'),
              cell: (destination) => (
                <>
                  {destination.name}
                  <Note>
                    {wordFor(TARGET_TYPES, destination.target.type)} · {addressOf(destination)}
                  </Note>
                </>
              ),
            },
            { title: t('Kinds of case', '事项类型'), cell: ({ kinds }) => kinds?.length ?? t('All', '全部') },
            { title: t('Status', '状态'), cell: ({ is_enabled }) => <OnOff isOn={is_enabled} /> },
            {
              title: t('Last sent', '上次发送'),
              cell: ({ last_sent_at, last_error, last_error_zh }) => (
                <>
                  <Time at={last_sent_at} ago />
                  <Text size="xs" c="red">
                    {eitherOf(last_error, last_error_zh)}
                  </Text>
                </>
              ),
            },
            { title: '', cell: (destination) => <DestinationActions destination={destination} /> },
          ]}
        />
      </Section>
      <MailServer />
    </Page>
  );
}

function DestinationActions({ destination }: { destination: Destination }) {
  const params = { id: destination.id };
  return (
    <Actions>
      <ActionButton
        label={t('Test', '测试')}
        act={() => api.call('POST /alert-destinations/:id/test', { params }).then(requireSent)}
        doneMessage={t('The test alert was sent', '测试告警已发送')}
      />
      <EditDestinationButton destination={destination} />
      <FormButton
        danger
        needs="owner"
        label={t('Remove', '删除')}
        about={destination.name}
        explanation={t('It gets no more alerts.', '它将不再收到告警。')}
        act={() => api.call('DELETE /alert-destinations/:id', { params })}
      />
    </Actions>
  );
}
