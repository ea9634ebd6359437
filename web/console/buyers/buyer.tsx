import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { ActionButton, FormButton, LinkButton } from '../kit/buttons.js';
import { NewPasswordField } from '../kit/fields.js';
import { Actions, Page, Section } from '../kit/page.js';
import { useRouteId } from '../kit/route-id.js';
import { Status } from '../kit/status.js';
import { Facts, Time } from '../kit/values.js';
import { EditBuyerButton } from './buyer-form.js';
import { CREDENTIAL_STATUSES } from './credentials.js';
import { IssueCredential } from './issue-credential.js';
import { Wallet } from './wallet.js';
import { ACCOUNT_STATUSES, type Buyer, nameOf } from './words.js';

export function BuyerPage() {
  return (
    <Loaded query={api.useRead('GET /buyers/:id', { params: { id: useRouteId() } }, { refetchInterval: 10_000 })}>
      {(buyer) => (
        <Page
          title={nameOf(buyer)}
          badge={<Status of={ACCOUNT_STATUSES} value={buyer.status} />}
          back={{ to: '/buyers', label: t('Buyers', '买家') }}
          actions={buyer.kind === 'member' && <MemberActions buyer={buyer} />}
        >
          <Profile buyer={buyer} />
          <Wallet buyer={buyer} />
        </Page>
      )}
    </Loaded>
  );
}

function Profile({ buyer }: { buyer: Buyer }) {
  const { id, credential_status } = buyer;
  return (
    <Section>
      <Facts
        rows={[
          [t('Kind', '类型'), buyer.kind === 'guest' ? t('Guest', '游客') : t('Member', '会员')],
          [t('Name', '名称'), buyer.name || null],
          [t('Email verified', '邮箱验证时间'), buyer.email_verified_at && <Time at={buyer.email_verified_at} />],
          [t('Level', '会员等级'), localized(buyer.level?.name) || null],
          buyer.kind === 'member' &&
            !buyer.has_password && [t('Password', '密码'), t('None, so they cannot sign in', '未设置，无法登录')],
          [
            t('API credential', 'API 凭证'),
            credential_status && <Status of={CREDENTIAL_STATUSES} value={credential_status} />,
          ],
          [t('Joined', '注册时间'), <Time at={buyer.created_at} />],
        ]}
      />
      <Actions>
        <LinkButton to={`/orders?buyer=${id}`}>{t('Orders', '订单')}</LinkButton>
        <LinkButton to={`/payments?buyer=${id}`}>{t('Payments', '收款记录')}</LinkButton>
        <LinkButton to={`/payouts?buyer=${id}`}>{t('Payouts', '出款记录')}</LinkButton>
        {credential_status && (
          <LinkButton to={`/credentials?buyer=${id}`}>{t('API credential', 'API 凭证')}</LinkButton>
        )}
        <IssueCredential buyer={buyer} />
      </Actions>
    </Section>
  );
}

function MemberActions({ buyer }: { buyer: Buyer }) {
  const params = { id: buyer.id };
  const setStatus = (status: Buyer['status']) => api.call('PATCH /buyers/:id', { params, body: { status } });

  return (
    <>
      <EditBuyerButton buyer={buyer} />
      <FormButton
        label={t('Reset the password', '重置密码')}
        about={nameOf(buyer)}
        explanation={t('They are signed out everywhere.', '该买家的所有登录都会失效。')}
        initial={{ password: '' }}
        fields={(form) => <NewPasswordField data-autofocus {...form.getInputProps('password')} />}
        act={(body) => api.call('POST /buyers/:id/password', { params, body })}
      />
      {buyer.status === 'disabled' ? (
        <ActionButton label={t('Enable', '启用')} act={() => setStatus('active')} />
      ) : (
        <FormButton
          danger
          label={t('Disable', '停用')}
          about={nameOf(buyer)}
          explanation={t(
            'They can neither sign in nor buy. Their balance is kept.',
            '该买家将无法登录和购买，余额会保留。',
          )}
          act={() => setStatus('disabled')}
        />
      )}
    </>
  );
}
