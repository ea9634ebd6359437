import { Checkbox, NativeSelect, type NativeSelectProps, TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { api, type Item } from '../api.js';
import { ACCOUNT_STATUSES } from '../buyers/words.js';
import { ActionButton, DialogButton, FormButton } from '../kit/buttons.js';
import { OnOff } from '../kit/cells.js';
import { NewPasswordField } from '../kit/fields.js';
import { Actions, Page } from '../kit/page.js';
import { PagedTable, usePaged } from '../kit/paged.js';
import { ROLE_NAMES, type Role, useSession } from '../kit/session.js';
import { Status } from '../kit/status.js';
import { Time } from '../kit/values.js';
import { type Glossary, optionsOf, wordFor } from '../kit/words.js';
import { TokenTable } from './tokens.js';

type Operator = Item<'GET /operators'>;

const POWERS: Glossary = {
  owner: ['Does everything, with operators, channels and settings.', '拥有全部权限，包括操作员、支付渠道和设置。'],
  operator: ['Runs the shop: goods, orders, wallets and payouts.', '负责日常运营：商品、订单、钱包和出款。'],
  read_only: ['Looks, but changes nothing and sees no cards.', '只能查看，不能修改，也看不到卡密。'],
};

function RoleField(props: NativeSelectProps) {
  return (
    <NativeSelect
      label={t('Role', '角色')}
      description={wordFor(POWERS, String(props.value))}
      data={optionsOf(ROLE_NAMES)}
      {...props}
    />
  );
}

export function Operators() {
  return (
    <Page title={t('Operators', '操作员')} actions={<AddOperatorButton />}>
      <PagedTable
        list={usePaged('GET /operators')}
        columns={[
          { title: t('Username', '用户名'), cell: ({ username }) => username },
          { title: t('Role', '角色'), cell: ({ role }) => wordFor(ROLE_NAMES, role) },
          { title: t('Status', '状态'), cell: ({ status }) => <Status of={ACCOUNT_STATUSES} value={status} /> },
          { title: t('Two-step', '两步验证'), cell: ({ totp_enabled }) => <OnOff isOn={totp_enabled} /> },
          {
            title: t('Last signed in', '上次登录'),
            cell: ({ last_signed_in_at }) => <Time at={last_signed_in_at} ago />,
          },
          { title: '', cell: (operator) => <OperatorActions operator={operator} /> },
        ]}
      />
    </Page>
  );
}

function AddOperatorButton() {
  return (
    <FormButton
      primary
      label={t('Add an operator', '添加操作员')}
      submitLabel={t('Add', '添加')}
      initial={{ username: '', password: '', role: 'operator' as Role }}
      fields={(form) => (
        <>
          <TextInput
            label={t('Username', '用户名')}
            required
            autoComplete="off"
            data-autofocus
            {...form.getInputProps('username')}
          />
          <NewPasswordField label={t('Password', '密码')} {...form.getInputProps('password')} />
          <RoleField {...form.getInputProps('role')} />
        </>
      )}
      act={(body) => api.call('POST /operators', { body })}
    />
  );
}

function OperatorActions({ operator: { id, username, role, status, totp_enabled } }: { operator: Operator }) {
  const params = { id };
  const isMe = useSession().username === username;
  const setStatus = (next: Operator['status']) => api.call('PATCH /operators/:id', { params, body: { status: next } });

  return (
    <Actions>
      <FormButton
        label={t('Role', '角色')}
        submitLabel={t('Save', '保存')}
        about={username}
        initial={{ role }}
        fields={(form) => <RoleField {...form.getInputProps('role')} />}
        act={(body) => api.call('PATCH /operators/:id', { params, body })}
      />
      <DialogButton label={t('Sign-ins', '登录与令牌')} title={username} size="xl">
        {() => <TokenTable operatorId={id} />}
      </DialogButton>
      {!isMe && (
        <FormButton
          label={t('Password', '重置密码')}
          title={t('Reset the password', '重置密码')}
          submitLabel={t('Reset', '重置')}
          about={username}
          explanation={t('Their sign-ins and tokens stop working.', '其所有登录和令牌都会失效。')}
          initial={{ password: '', remove_totp: false }}
          fields={(form) => (
            <>
              <NewPasswordField data-autofocus {...form.getInputProps('password')} />
              {totp_enabled && (
                <Checkbox
                  label={t('Also turn off two-step sign-in', '同时关闭两步验证')}
                  {...form.getInputProps('remove_totp', { type: 'checkbox' })}
                />
              )}
            </>
          )}
          act={(body) => api.call('POST /operators/:id/password', { params, body })}
        />
      )}
      {status === 'disabled' && <ActionButton label={t('Enable', '启用')} act={() => setStatus('active')} />}
      {status === 'active' && !isMe && (
        <FormButton
          danger
          label={t('Disable', '停用')}
          about={username}
          explanation={t('They lose access at once.', '该操作员将立即失去访问权限。')}
          act={() => setStatus('disabled')}
        />
      )}
    </Actions>
  );
}
