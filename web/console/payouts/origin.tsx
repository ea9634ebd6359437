import { Alert, Stack } from '@mantine/core';
import { t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { WALLET_REASONS } from '../buyers/words.js';
import { Tag } from '../kit/status.js';
import { DataTable } from '../kit/table.js';
import { Money, Note, Time } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { ACCESS_ACTIONS, OWNER_REASONS, type Payout } from './words.js';

/** Where a payout's money came from, and who could have acted as its buyer. */
export function Origin({ origin }: { origin: NonNullable<Payout['origin']> }) {
  const { owner_reasons, sources, access } = origin;

  return (
    <Stack gap="xs">
      {owner_reasons.length > 0 && (
        <Alert color="orange" p="xs" title={t("It takes an owner's approval", '须由店主批准')}>
          {owner_reasons.map((reason) => (
            <div key={reason}>{wordFor(OWNER_REASONS, reason)}</div>
          ))}
          {access.map(({ action, by, at }) => (
            <Note key={at + action}>
              <Time at={at} /> · {by} · {t(...(ACCESS_ACTIONS[action] ?? ['Changed the account', '改动了账户']))}
            </Note>
          ))}
        </Alert>
      )}
      {sources.length > 0 && (
        <DataTable
          rows={sources}
          columns={[
            {
              title: t('The money came from', '款项来源'),
              cell: ({ reason, by, memo }) => (
                <>
                  {reason === 'payment' && by
                    ? t('Payment confirmed by hand', '人工确认的付款')
                    : wordFor(WALLET_REASONS, reason)}
                  <Note>{[by, memo].filter(Boolean).join(' · ')}</Note>
                </>
              ),
            },
            {
              title: t('Backed by', '凭据'),
              cell: ({ needs_owner, by }) =>
                needs_owner ? (
                  <Tag tone="bad">{t('No gateway or owner', '未经网关或店主确认')}</Tag>
                ) : (
                  <Tag tone="good">{by ? t('An owner', '店主') : t('A gateway', '网关')}</Tag>
                ),
            },
            { title: t('Amount', '金额'), right: true, cell: ({ amount }) => <Money amount={amount} /> },
          ]}
        />
      )}
    </Stack>
  );
}

/** For the case that asks for a payout's approval. */
export function OriginOfPayout({ id }: { id: number }) {
  return (
    <Loaded query={api.useRead('GET /payouts/:id', { params: { id } })}>
      {({ origin }) => origin && <Origin origin={origin} />}
    </Loaded>
  );
}
