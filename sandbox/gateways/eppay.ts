import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Books, Merchant } from '../books.js';
import { checked, DECIMAL, type Dialect, isTransfer, json, jsonFields, known } from '../dialect.js';
import { evmAddress, hex, sandboxCredential } from '../made-up.js';
import type { Simulator } from '../simulator.js';
import type { PayOptions } from '../types.js';
import { answerRpc, CHAIN_ID, contractOf, PAYER } from './evm.js';

type Payment = Books['payments'][number];

const NETWORK = { slug: 'bsc', name: 'binance', coin: 'BNB' };
const TOKENS = ['USDT', 'USDC'];
const HTTP_STATUS = { merchant: 401, signature: 401, invalid: 422, refuse: 422, notFound: 404 };
const HOUR_SECONDS = 3600;

/** EpPay repeats what the order asked for, whatever the payer really sent. */
function describe(payment: Payment, simulator: Simulator) {
  const status = payment.rawStatus ?? (payment.state === 'paid' ? 'completed' : 'pending');
  return {
    payment_id: simulator.whole(payment.gatewayId),
    status,
    amount: simulator.amount(payment.price),
    network: payment.network,
    token_type: payment.priceCurrency,
    tx_hash: payment.txHash ?? null,
    from: payment.txHash ? PAYER : null,
    completed_at: payment.paidAt ?? null,
  };
}

const order = z.object({
  amount: z.string().regex(DECIMAL),
  to: z.string().regex(/^0x[0-9a-f]{40}$/i),
  network: z.literal(NETWORK.slug),
  token_type: z.enum(TOKENS),
  success: z.url().optional(),
});

async function create(fields: object, reference: string | undefined, merchant: Merchant, simulator: Simulator) {
  const asked = checked(order, fields);
  const gatewayId = simulator.newId(randomUUID());
  const existing = simulator.reusable(merchant, asked.amount);
  const payment =
    existing ??
    (await simulator.openPayment(merchant, {
      reference: reference ?? gatewayId,
      gatewayId,
      price: asked.amount,
      currency: asked.token_type,
      address: asked.to,
      network: asked.network,
      webhookUrl: asked.success,
    }));
  const { payment_id, amount, network, token_type, status } = describe(payment, simulator);
  return json({
    ...{ payment_id, amount, network, token_type, status, to: payment.address },
    qr_data: `product=uuideppay&id=${payment.gatewayId}`,
    payment_url: payment.cashierUrl,
    created_at: payment.createdAt,
    is_existing: existing !== undefined,
  });
}

/** Puts the transfer on the chain, or only claims to. */
function onPay(payment: Payment, amount: string, { txHash, chain = {} }: PayOptions, simulator: Simulator): void {
  const hash = txHash ?? `0x${hex(32)}`;
  // An invented claim is dated back, so that a test need not wait out the time allowed for a lagging node.
  const {
    missing,
    reverted = false,
    orphaned,
    to = payment.address,
    confirmations = 100,
    ageSeconds = missing ? HOUR_SECONDS : 0,
  } = chain;
  const seconds = simulator.seconds - ageSeconds;
  payment.txHash = hash;
  if (missing) payment.paidAt = new Date(seconds * 1000).toISOString();

  const { chain: blocks } = simulator.books;
  if (missing || blocks.transactions.some((transaction) => transaction.hash === hash)) return;
  blocks.transactions.push({
    hash,
    block: blocks.height + 1,
    seconds,
    reverted,
    orphaned,
    token: payment.currency,
    to,
    amount,
  });
  blocks.height += confirmations;
}

export const eppay: Dialect = {
  title: 'EpPay',
  newKeys: () => ({ apiKey: sandboxCredential(), wallet: evmAddress() }),
  settings: ({ keys }, baseUrl) => ({
    baseUrl,
    apiKey: keys.apiKey ?? '',
    walletAddress: keys.wallet ?? '',
    rpcUrl: `${baseUrl}/rpc`,
    tokenContract: contractOf('USDT'),
  }),
  onPay,

  route({ method, path, body }, simulator) {
    const line = `${method} ${path}`;
    if (line === 'POST /rpc') return { operation: 'rpc', answer: () => answerRpc(body, simulator) };
    if (line === 'GET /api/v2/networks') {
      const tokens = TOKENS.map((type) => ({ type, available: true }));
      return { operation: 'lists', answer: () => json([{ ...NETWORK, chain_id: CHAIN_ID, tokens }]) };
    }
    if (line === 'POST /api/v2/create-payment') {
      const fields = jsonFields(body);
      const merchant = simulator.merchantWith('apiKey', fields.apiKey);
      // EpPay takes no reference. One in the callback URL only lets a test name the payment as it does elsewhere.
      const reference = URL.parse(fields.success ?? '')?.searchParams.get('reference') ?? undefined;
      return {
        operation: 'create',
        reference,
        merchant,
        answer: () => create(fields, reference, known(merchant), simulator),
      };
    }

    const [, id, isStatus] = /^GET \/api\/v2\/payments\/([^/]+)(\/status)?$/.exec(line) ?? [];
    if (!id) return undefined;
    return simulator.queryById(id, (payment) => {
      const common = describe(payment, simulator);
      if (isStatus) return json({ ...common, confirmed: common.status === 'completed' });
      return json({ ...common, to: payment.address, network: NETWORK, created_at: payment.createdAt });
    });
  },
  rejection: ({ kind, message }) => json({ message }, HTTP_STATUS[kind]),

  webhook(subject, _signing, simulator) {
    if (isTransfer(subject)) throw new Error('EpPay has no payouts');
    const { status: _status, completed_at: _time, ...fields } = describe(subject, simulator);
    return json({ success: 'success', message: 'Payment verified successfully', ...fields });
  },
  isAcknowledged: (status) => status === 200,
};
