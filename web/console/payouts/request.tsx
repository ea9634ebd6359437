import { Checkbox, NativeSelect, Stack, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { randomKey } from '../../shared/request.js';
import { Empty, Loaded } from '../../shared/states.js';
import { api, type Item, type Reply } from '../api.js';
import { DialogButton, LinkButton } from '../kit/buttons.js';
import { DecimalField, Pair } from '../kit/fields.js';
import { Form, type FormState } from '../kit/form.js';
import { initialValues, submittedValues } from '../kit/json-schema.js';
import { SchemaFields } from '../kit/schema-fields.js';
import { useSession } from '../kit/session.js';
import { Facts, Money } from '../kit/values.js';
import { Origin } from './origin.js';
import { payeeRows } from './payee.js';
import { networkName } from './words.js';

type Channel = Item<'GET /payout-channels'>;

interface RequestProps {
  about: ReactNode;
  /** With neither, the shop pays. */
  source: { buyer_id?: number; payment_id?: number };
  /** The only channel that may be used. */
  channelId?: number;
}

export function RequestPayoutButton({
  label,
  primary,
  ...request
}: RequestProps & { label: string; primary?: boolean }) {
  return (
    <DialogButton label={label} primary={primary}>
      {(close) => <WithChannels {...request} close={close} />}
    </DialogButton>
  );
}

function WithChannels(props: RequestProps & { close(): void }) {
  const isUsable = ({ id, terms }: Channel) => terms?.is_enabled && id === (props.channelId ?? id);

  return (
    <Loaded query={api.useRead('GET /payout-channels')}>
      {({ items }) => {
        const [first, ...others] = items.filter(isUsable);
        if (first) return <Request {...props} channels={[first, ...others]} />;
        return (
          <Empty
            title={t(
              'No channel can send this. An owner turns payouts on for each channel.',
              '没有可用于这笔出款的渠道。店主可在渠道页面开启出款。',
            )}
          >
            <LinkButton to={`/channels${props.channelId ? `/${props.channelId}` : ''}`}>
              {t('Channels', '支付渠道')}
            </LinkButton>
          </Empty>
        );
      }}
    </Loaded>
  );
}

const routeOver = (channel: Channel) => ({
  channel,
  network: channel.networks[0] ?? 'TRC20',
  payee: initialValues(channel.payee_fields ?? {}),
});

const blankRequest = (channel: Channel) => ({
  ...routeOver(channel),
  amount: '',
  address: '',
  note: '',
  charge_fee: false,
});

type Values = ReturnType<typeof blankRequest>;

function destinationOf({ channel, network, address, payee }: Values) {
  if (network !== 'BANK') return { network, address: address.trim() };
  return { network, payee: submittedValues(channel.payee_fields ?? {}, payee) as Record<string, string> };
}

function Request({
  about,
  source,
  channels,
  close,
}: RequestProps & { channels: [Channel, ...Channel[]]; close(): void }) {
  const [, navigate] = useLocation();
  const [chosen, setChosen] = useState(() => blankRequest(channels[0]));
  const [quote, setQuote] = useState<Reply<'POST /payouts/quote'>>();
  // One key for the whole dialog: going back after a lost answer must not make a second payout.
  const [idempotency_key] = useState(randomKey);

  const planOf = ({ channel, amount, charge_fee }: Values) => ({
    ...source,
    channel_id: channel.id,
    amount,
    charge_fee,
  });

  if (!quote) {
    return (
      <Form
        key="details"
        about={about}
        explanation={
          source.payment_id &&
          t(
            "It comes out of the buyer's wallet. If they spent it on an order, refund the order first.",
            '款项从买家钱包扣除。若已用于订单，请先给订单退款。',
          )
        }
        initial={chosen}
        fields={(form) => (
          <RequestFields form={form} channels={channels} hasWallet={Boolean(source.buyer_id ?? source.payment_id)} />
        )}
        submitLabel={t('Review', '下一步')}
        act={(values) => {
          setChosen(values);
          return api.call('POST /payouts/quote', { body: planOf(values) });
        }}
        doneMessage={false}
        onDone={setQuote}
        onCancel={close}
      />
    );
  }

  const expected = { total: quote.total, send_amount: quote.send_amount };
  const body = { ...planOf(chosen), ...destinationOf(chosen), note: chosen.note, expected, idempotency_key };

  return (
    <Form
      key="confirm"
      danger
      about={about}
      explanation={<Summary values={chosen} quote={quote} />}
      submitLabel={quote.needs_approval ? t('Ask for approval', '提交审批') : t('Send the money', '确认汇出')}
      act={() => api.call('POST /payouts', { body })}
      onDone={({ id }) => navigate(`/payouts/${id}`)}
      onCancel={() => setQuote(undefined)}
    />
  );
}

function RequestFields({
  form,
  channels,
  hasWallet,
}: {
  form: FormState<Values>;
  channels: Channel[];
  hasWallet: boolean;
}) {
  const { currency } = useSession();
  const { channel, network, payee } = form.values;

  function choose(id: string) {
    const next = channels.find((other) => String(other.id) === id);
    if (next) form.setValues(routeOver(next));
  }

  return (
    <>
      <Pair>
        <NativeSelect
          label={t('Channel', '渠道')}
          data={channels.map(({ id, name }) => ({ value: String(id), label: name }))}
          value={channel.id}
          onChange={(event) => choose(event.target.value)}
        />
        <NativeSelect
          label={t('Network', '网络')}
          data={channel.networks.map((value) => ({ value, label: networkName(value) }))}
          {...form.getInputProps('network')}
        />
      </Pair>
      <DecimalField
        label={t('Amount', '金额')}
        required
        unit={currency}
        data-autofocus
        {...form.getInputProps('amount')}
      />
      {network === 'BANK' ? (
        <SchemaFields
          schema={channel.payee_fields ?? {}}
          values={payee}
          onChange={(next) => form.setValues({ payee: next })}
        />
      ) : (
        <TextInput
          label={t('Address', '收款地址')}
          required
          autoComplete="off"
          spellCheck={false}
          {...form.getInputProps('address')}
        />
      )}
      <TextInput label={t('Note', '备注')} autoComplete="off" {...form.getInputProps('note')} />
      {hasWallet && (
        <Checkbox
          label={t('Also take the withdrawal fee from the wallet', '同时从钱包扣除提现手续费')}
          {...form.getInputProps('charge_fee', { type: 'checkbox' })}
        />
      )}
    </>
  );
}

function Summary({ values, quote }: { values: Values; quote: Reply<'POST /payouts/quote'> }) {
  const { network, address, payee } = destinationOf(values);

  return (
    <Stack gap="sm">
      <Facts
        rows={[
          [
            t('Sends', '汇出'),
            <b>
              <Money amount={quote.send_amount} currency={quote.send_currency} />
            </b>,
          ],
          [t('Network', '网络'), `${networkName(network)} · ${values.channel.name}`],
          [t('Address', '收款地址'), address],
          ...payeeRows(values.channel.payee_fields, payee),
          [t('Fee', '手续费'), <Money amount={quote.fee} />],
          [t('Costs in all', '合计扣款'), <Money amount={quote.total} />],
        ]}
      />
      <Origin origin={quote.origin} />
      {quote.needs_approval
        ? t('The money is held now, and sent once someone else approves.', '款项先冻结，经他人批准后汇出。')
        : t('The money is sent at once, and cannot be called back.', '款项将立即汇出，且无法撤回。')}
    </Stack>
  );
}
