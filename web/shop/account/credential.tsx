import { Alert, Button, Group, Paper, Stack, Text, Title } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import { api, type Reply } from '../api.js';
import { Copyable } from '../parts/copy.js';
import { Status, type StatusLook } from '../parts/facts.js';
import { Refused } from '../parts/refused.js';

type Issued = NonNullable<Reply<'GET /credential'>['credential']>;

const SWITCHED_OFF: StatusLook = ['gray', 'Switched off', '已关闭'];
const LOOKS: Record<Issued['status'], StatusLook> = {
  pending: ['orange', 'Awaiting approval', '待审核'],
  approved: ['teal', 'Approved', '已通过'],
  rejected: ['red', 'Rejected', '未通过'],
  disabled: ['red', 'Disabled by the shop', '已被店铺停用'],
};

export function Credential() {
  const query = api.useRead(
    'GET /credential',
    {},
    { refetchInterval: ({ state }) => (state.data?.credential?.status === 'pending' ? 5000 : false) },
  );
  return <Loaded query={query}>{({ credential }) => <CredentialView credential={credential} />}</Loaded>;
}

function CredentialView({ credential }: { credential: Issued | null }) {
  const [secret, setSecret] = useState<string>();
  const issue = useAction(
    (name: 'POST /credential' | 'POST /credential/rotate') => api.call(name),
    ({ api_secret }) => setSecret(api_secret),
  );
  const turn = useAction((on: boolean) => api.call(on ? 'POST /credential/enable' : 'POST /credential/disable'));
  const isApproved = credential?.status === 'approved';

  function rotate() {
    const question = t('The old secret will stop working at once. Go on?', '旧密钥将立即失效，确定继续吗？');
    if (confirm(question)) issue.run('POST /credential/rotate');
  }

  return (
    <Paper>
      <Stack>
        <Group justify="space-between">
          <Title order={2} size="h4">
            {t('API credential', 'API 凭证')}
          </Title>
          {credential && (
            <Status look={isApproved && !credential.is_active ? SWITCHED_OFF : LOOKS[credential.status]} />
          )}
        </Group>
        <Text size="sm" c="dimmed">
          {t(
            'Lets your own shop resell these goods over the Dujiao-Next protocol. Its orders are paid from your wallet.',
            '用于让你自己的店铺通过 Dujiao-Next 协议对接本店商品，订单从你的钱包余额扣款。',
          )}
        </Text>
        {credential?.reject_reason && <Alert color="red">{credential.reject_reason}</Alert>}

        {!credential || credential.status === 'rejected' ? (
          <Button loading={issue.busy} onClick={() => issue.run('POST /credential')}>
            {t('Apply for a credential', '申请凭证')}
          </Button>
        ) : (
          <>
            <Copyable label={t('Site URL', '站点地址')} text={location.origin} />
            <Copyable label="API Key" text={credential.api_key} />
            {secret && (
              <>
                <Copyable label="API Secret" text={secret} />
                <Alert color="orange">
                  {t('Save the secret now. It is shown only this once.', '请立即保存密钥，它只显示这一次。')}
                </Alert>
              </>
            )}
            <Group className="pair" gap="sm">
              <Button variant="default" loading={issue.busy} onClick={rotate}>
                {t('New secret', '重置密钥')}
              </Button>
              {isApproved && (
                <Button variant="default" loading={turn.busy} onClick={() => turn.run(!credential.is_active)}>
                  {credential.is_active ? t('Switch off', '关闭') : t('Switch on', '启用')}
                </Button>
              )}
            </Group>
          </>
        )}
        <Refused error={issue.error ?? turn.error} />
      </Stack>
    </Paper>
  );
}
