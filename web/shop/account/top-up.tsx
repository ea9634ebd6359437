import { Button, Paper } from '@mantine/core';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { useAction } from '../../shared/use-action.js';
import { isAmount } from '../amounts.js';
import { api } from '../api.js';
import { RedeemGiftCard } from '../discounts/redeem-gift-card.js';
import { AmountInput } from '../parts/amount-input.js';
import { Form, useText } from '../parts/form.js';
import { Paged } from '../parts/paged.js';
import { Refused } from '../parts/refused.js';
import { paymentPath } from '../payments/payment.js';
import { PaymentRows } from '../payments/payment-rows.js';
import { type ThroughChannel, useWayToPay } from '../payments/way-to-pay.js';
import { sendOnce } from '../request-key.js';

export function TopUp() {
  const [, navigate] = useLocation();
  const amount = useText();
  const { way, chooser } = useWayToPay(amount.value);

  const start = useAction(
    (through: ThroughChannel) =>
      sendOnce(['top-up', amount.value, through.channel_id], (idempotency_key) =>
        api.call('POST /top-ups', { body: { ...through, amount: amount.value, idempotency_key } }),
      ),
    (payment) => navigate(paymentPath(payment)),
  );

  return (
    <>
      <Paper>
        <Form onSubmit={() => typeof way === 'object' && start.run(way)}>
          <AmountInput {...amount} />
          {chooser}
          <Refused error={start.error} />
          <Button type="submit" loading={start.busy} disabled={!way || !isAmount(amount.value)}>
            {t('Continue to payment', '去支付')}
          </Button>
        </Form>
      </Paper>
      <RedeemGiftCard />
      <Paged
        name={['top-ups']}
        load={(before) => api.call('GET /top-ups', { query: { before, limit: 10 } })}
        empty={null}
      >
        {(payments) => <PaymentRows payments={payments} />}
      </Paged>
    </>
  );
}
