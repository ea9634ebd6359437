import { Alert, Paper } from '@mantine/core';
import { useState } from 'react';
import { formatMoney } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { Empty, Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { Paged } from '../parts/paged.js';
import type { Member } from './member.js';
import { PayoutForm } from './payout-form.js';
import { PayoutView } from './payout-view.js';

type Channel = Reply<'GET /withdrawal-channels'>['items'][number];

function termsOf({ fee_fixed, fee_percent, min_amount, max_amount }: Channel): string {
  const parts = [Number(fee_fixed) && formatMoney(fee_fixed), Number(fee_percent) && `${Number(fee_percent)}%`];
  const fee = parts.filter(Boolean).join(' + ') || '0';
  const range = `${formatMoney(min_amount)} – ${formatMoney(max_amount)}`;
  return t(`Fee ${fee} · ${range} at a time`, `手续费 ${fee} · 单笔 ${range}`);
}

export function Withdrawals({ member }: { member: Member }) {
  const channels = api.useRead('GET /withdrawal-channels');
  const [sent, setSent] = useState(0);

  return (
    <>
      {sent > 0 && <Alert>{t('Withdrawal requested. Follow it below.', '提现申请已提交，可在下方查看进度。')}</Alert>}
      <Paper>
        <Loaded query={channels}>
          {({ items }) =>
            items.length > 0 ? (
              <PayoutForm
                key={sent}
                channels={items.map((channel) => ({ ...channel, terms: termsOf(channel) }))}
                quote={(body) => api.call('POST /withdrawals/quote', { body })}
                send={(body) => api.call('POST /withdrawals', { body })}
                balance={member.balance}
                onSent={() => setSent(sent + 1)}
              />
            ) : (
              <Empty title={t('This shop does not offer withdrawals', '本店暂未开放提现')} />
            )
          }
        </Loaded>
      </Paper>
      <Paged
        name={['withdrawals']}
        load={(before) => api.call('GET /withdrawals', { query: { before, limit: 10 } })}
        refreshMs={5000}
        empty={null}
      >
        {(withdrawals) =>
          withdrawals.map((one) => (
            <PayoutView
              key={one.id}
              payout={one}
              cancel={() => api.call('POST /withdrawals/:reference/cancel', { params: { reference: one.reference } })}
            />
          ))
        }
      </Paged>
    </>
  );
}
