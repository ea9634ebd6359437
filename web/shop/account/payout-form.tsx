import { Alert, Button, Group, Radio, Stack, TextInput, Title } from '@mantine/core';
import { useState } from 'react';
import { t } from '../../shared/language.js';
import { hasCode, randomKey } from '../../shared/request.js';
import { useAction } from '../../shared/use-action.js';
import { isAmount, isLess } from '../amounts.js';
import type { Reply } from '../api.js';
import { type Identity, IdentityFields } from '../forms/identity-fields.js';
import { AmountInput } from '../parts/amount-input.js';
import { Choice } from '../parts/choice.js';
import { Fact, Price } from '../parts/facts.js';
import { Form, useText } from '../parts/form.js';
import { Refused } from '../parts/refused.js';

type Channel = Reply<'GET /orders/:order_no/refund'>['channels'][number];
type Network = Channel['networks'][number];
type Quote = Reply<'POST /withdrawals/quote'>;

interface Plan {
  channel_id: number;
  amount: string;
}

interface Request extends Plan {
  network: Network;
  address?: string;
  payee?: Identity;
  expected: Pick<Quote, 'total' | 'send_amount'>;
  idempotency_key: string;
}

interface PayoutFormProps {
  channels: (Channel & { terms?: string })[];
  /** A member's, who chooses an amount. Without it, the form is for all that a guest is owed. */
  balance?: string;
  quote(plan: Plan): Promise<Quote>;
  send(request: Request): Promise<unknown>;
  onSent(): void;
}

export const networkName = (network: Network) => (network === 'BANK' ? t('Bank card', '银行卡') : network);

/** Two steps: the buyer fills it in, then confirms what the server says that it will cost and send. */
export function PayoutForm(props: PayoutFormProps) {
  const { balance } = props;
  const isWallet = balance !== undefined;
  const ways = props.channels.flatMap((channel) =>
    channel.networks.map((network) => ({ name: `${channel.id} ${network}`, channel, network })),
  );
  const [wayName, setWayName] = useState('');
  const [payee, setPayee] = useState<Identity>({});
  const amount = useText();
  const address = useText();
  // One for the form's whole life: after a lost reply, neither a retry nor an edit can withdraw a second time.
  const [idempotency_key] = useState(randomKey);

  const way = ways.find(({ name }) => name === wayName) ?? ways[0];
  const plan = { channel_id: way?.channel.id ?? 0, amount: amount.value };
  const destination = way?.network === 'BANK' ? { payee } : { address: address.value.trim() };

  const review = useAction(() => props.quote(plan));
  const send = useAction(
    async ({ network, total, send_amount }: { network: Network; total: string; send_amount: string }) => {
      const body = { ...plan, ...destination, network, expected: { total, send_amount }, idempotency_key };
      await props.send(body).catch((error) => {
        if (hasCode(error, 'quote_changed') || hasCode(error, 'invalid_address')) review.reset();
        throw error;
      });
    },
    props.onSent,
  );

  if (!way) return null;
  const quote = review.result;

  if (quote) {
    const isShort = isWallet && !send.error && isLess(balance, quote.total);
    return (
      <Stack gap="sm">
        <Title order={2} size="h4">
          {t('Check and confirm', '请核对收款信息')}
        </Title>
        <Fact label={t('Network', '网络')}>{networkName(way.network)}</Fact>
        <Fact label={t('To', '收款方')}>
          <span className="exact">{destination.address ?? Object.values(payee).join(' · ')}</span>
        </Fact>
        {isWallet && (
          <>
            {' '}
            <Fact label={t('Fee', '手续费')}>
              <Price amount={quote.fee} fw={400} />
            </Fact>
            <Fact label={t('Taken from your wallet', '余额扣除')}>
              <Price amount={quote.total} />
            </Fact>
          </>
        )}
        <Fact label={t('You receive', '实际到账')}>
          <Price amount={quote.send_amount} currency={quote.send_currency} size="xl" />
        </Fact>
        <Alert color={isShort ? 'red' : 'orange'}>
          {isShort
            ? t('There is not enough in your wallet for the amount and the fee.', '余额不足以支付提现金额和手续费。')
            : t('Money sent to a wrong address cannot be brought back.', '转错地址或网络的资金无法找回。')}
          {quote.needs_approval && t(' The shop approves this amount first.', '该金额需店铺审核后转出。')}
        </Alert>
        <Refused error={send.error} />
        <Group className="pair" gap="sm">
          <Button variant="default" disabled={send.busy} onClick={review.reset}>
            {t('Back', '返回修改')}
          </Button>
          <Button loading={send.busy} disabled={isShort} onClick={() => send.run({ ...quote, network: way.network })}>
            {t('Confirm', isWallet ? '确认提现' : '确认申请')}
          </Button>
        </Group>
      </Stack>
    );
  }

  return (
    <Form
      onSubmit={() => {
        send.reset();
        review.run();
      }}
    >
      <Radio.Group
        label={isWallet ? t('Withdraw to', '提现方式') : t('Refund to', '退款方式')}
        value={way.name}
        onChange={setWayName}
      >
        <Stack gap="xs" mt={4}>
          {ways.map(({ name, channel, network }) => (
            <Choice
              key={name}
              value={name}
              label={`${channel.send_currency} · ${networkName(network)}`}
              note={[channel.name, channel.terms].filter(Boolean).join(' · ')}
            />
          ))}
        </Stack>
      </Radio.Group>
      {isWallet && <AmountInput {...amount} />}
      {way.network === 'BANK' ? (
        <IdentityFields schema={way.channel.payee_fields} value={payee} onChange={setPayee} />
      ) : (
        <TextInput
          label={t(`${way.network} address`, `${way.network} 收款地址`)}
          autoComplete="off"
          autoCapitalize="none"
          spellCheck={false}
          required
          {...address}
        />
      )}
      <Refused error={review.error ?? send.error} />
      <Button type="submit" loading={review.busy} disabled={isWallet && !isAmount(amount.value)}>
        {t('Continue', '下一步')}
      </Button>
    </Form>
  );
}
