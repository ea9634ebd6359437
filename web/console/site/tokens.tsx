import { Alert, Stack, TextInput } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { DialogButton, FormButton } from '../kit/buttons.js';
import { numberOrNull, WholeField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { Tag } from '../kit/status.js';
import { Copyable, Note, Time } from '../kit/values.js';

/** With no `operatorId`, your own. */
export function TokenTable({ operatorId }: { operatorId?: number }) {
  return (
    <PagedTable
      list={usePaged('GET /tokens', { query: { operator_id: operatorId } })}
      empty={t('No sign-ins or tokens', '暂无登录或令牌')}
      columns={[
        {
          title: t('What', '名称'),
          cell: ({ kind, name }) => (
            <>
              {kind === 'api' ? t('API token', 'API 令牌') : t('Sign-in', '登录')}
              <Note>{name}</Note>
            </>
          ),
        },
        { title: t('Made from', '来源地址'), cell: ({ address }) => address },
        { title: t('Last used', '上次使用'), cell: ({ last_used_at }) => <Time at={last_used_at} ago /> },
        {
          title: t('Expires', '过期时间'),
          cell: ({ expires_at }) => (expires_at ? <Time at={expires_at} /> : t('Never', '永不')),
        },
        {
          title: '',
          cell: ({ id, name, address, is_current }) =>
            is_current ? (
              <Tag tone="good">{t('This browser', '当前浏览器')}</Tag>
            ) : (
              <FormButton
                danger
                needs="read_only"
                label={t('Revoke', '撤销')}
                about={name || address}
                explanation={t('It stops working at once.', '撤销后立即失效。')}
                act={() => api.call('DELETE /tokens/:id', { params: { id } })}
              />
            ),
        },
      ]}
    />
  );
}

export function NewTokenButton() {
  return (
    <DialogButton needs="read_only" label={t('Make a token', '创建令牌')}>
      {(close) => <NewToken close={close} />}
    </DialogButton>
  );
}

function NewToken({ close }: { close(): void }) {
  const [token, setToken] = useState<string>();

  if (token) {
    return (
      <Stack>
        <Alert color="orange">{t('Copy it now. It is never shown again.', '请立即复制，之后不会再显示。')}</Alert>
        <Copyable text={token} />
      </Stack>
    );
  }

  return (
    <Form
      needs="read_only"
      explanation={t('A script that has it can do whatever you can.', '持有令牌的脚本拥有与你相同的权限。')}
      initial={{ name: '', days: '' }}
      fields={(form) => (
        <>
          <TextInput
            label={t('What it is for', '用途')}
            required
            autoComplete="off"
            data-autofocus
            {...form.getInputProps('name')}
          />
          <WholeField
            label={t('Days until it expires', '有效天数')}
            placeholder={t('Until it is revoked', '撤销前一直有效')}
            min={1}
            max={3650}
            {...form.getInputProps('days')}
          />
        </>
      )}
      submitLabel={t('Make it', '创建')}
      act={({ name, days }) =>
        api.call('POST /tokens', { body: { name, expires_in_days: numberOrNull(days) ?? undefined } })
      }
      doneMessage={false}
      onDone={(made) => setToken(made.token)}
      onCancel={close}
    />
  );
}
