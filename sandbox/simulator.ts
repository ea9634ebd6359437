import Big from 'big.js';
import { LosslessNumber } from 'lossless-json';
import { type Books, loadBooks, type Merchant, saveBooks } from './books.js';
import { type Call, type Dialect, type Message, Rejected } from './dialect.js';
import { asClaimed, lieBeingTold, scaled, takeLie } from './lies.js';
import { sendToLoopback } from './loopback.js';
import { digits, hex } from './made-up.js';
import type {
  Delivery,
  Faults,
  Payment,
  PayOptions,
  SandboxOptions,
  StandIn,
  Transfer,
  TransferState,
  WebhookOptions,
} from './types.js';

const LOG_LENGTH = 1000;

type NewPayment = Pick<Payment, 'reference' | 'gatewayId' | 'price' | 'address' | 'network'> & Partial<Payment>;
type NewTransfer = Pick<Transfer, 'reference' | 'gatewayId' | 'amount' | 'address' | 'network'> & Partial<Transfer>;

/** One gateway's business, the same for each: orders, transfers, balances and webhooks. */
export class Simulator {
  readonly books: Books;
  readonly calls: Awaited<ReturnType<StandIn['calls']>> = [];
  readonly deliveries: Delivery[] = [];
  readonly nonces = new Map<string, number>();
  faults: Faults = {};

  constructor(
    readonly dialect: Dialect,
    readonly baseUrl: string,
    private readonly options: SandboxOptions & { file?: string; stop: AbortSignal },
  ) {
    this.books = loadBooks(options.file);
    for (const transfer of this.books.transfers) this.#finishLater(transfer);
  }

  save(): void {
    if (!this.options.stop.aborted) saveBooks(this.options.file, this.books);
  }

  now(): Date {
    return new Date((this.options.now?.() ?? new Date()).getTime() + (this.faults.clockSkewSeconds ?? 0) * 1000);
  }

  get seconds(): number {
    return Math.floor(this.now().getTime() / 1000);
  }

  /** An amount for the wire, padded but never rounded. */
  amount(value: string, places = 2): string | LosslessNumber {
    const exact = new Big(value).toFixed();
    const atLeast = (count: number) =>
      (exact.split('.')[1]?.length ?? 0) < count ? new Big(value).toFixed(count) : exact;
    return this.faults.bareNumbers ? new LosslessNumber(atLeast(2)) : atLeast(places);
  }

  /** An id or a count of smallest units for the wire. */
  whole(value: string): string | LosslessNumber {
    return this.faults.bareNumbers && /^(0|[1-9]\d*)$/.test(value) ? new LosslessNumber(value) : value;
  }

  newId(usual: string): string {
    return this.faults.bareNumbers ? digits(20) : usual;
  }

  merchant(name = 'default'): Merchant {
    const found = this.books.merchants.find((merchant) => merchant.name === name);
    if (found) return found;

    const id = String(100_001 + this.books.merchants.length);
    const merchant = { name, id, keys: this.dialect.newKeys(id), balance: '10000' };
    this.books.merchants.push(merchant);
    return merchant;
  }

  merchantWith(key: string, value: string | undefined): Merchant | undefined {
    return this.books.merchants.find(
      (merchant) => value && (key === 'id' ? merchant.id : merchant.keys[key]) === value,
    );
  }

  /** Given a merchant, only among its own. */
  find<Item extends Payment | Transfer>(items: Item[], id: string | undefined, owner?: Merchant): Item {
    const found = items.findLast(
      (item) => (item.reference === id || item.gatewayId === id) && item.merchant === (owner?.name ?? item.merchant),
    );
    if (!found) throw new Rejected('notFound', `Order not found: ${id}`);
    return found;
  }

  /** For a query: what the gateway says of it, which may be a lie. */
  lookUp<Item extends Payment | Transfer>(items: Item[], id: string | undefined, owner?: Merchant): Item {
    return asTold(this.find(items, id, owner));
  }

  /** A query that names no merchant, only the gateway's own id. */
  queryById(id: string, describe: (payment: Books['payments'][number]) => Message): Call {
    const listed = this.books.payments.findLast((payment) => payment.gatewayId === id);
    return {
      operation: 'query',
      reference: listed?.reference,
      merchant: listed && this.merchant(listed.merchant),
      answer: () => describe(this.lookUp(this.books.payments, id)),
    };
  }

  /** An unpaid order of the same price, while `reuseOrders` is on. */
  reusable(merchant: Merchant, price: string): Payment | undefined {
    if (!this.faults.reuseOrders) return undefined;
    return this.books.payments.findLast(
      (payment) =>
        payment.merchant === merchant.name && payment.state === 'waiting' && new Big(price).eq(payment.price),
    );
  }

  async openPayment(merchant: Merchant, order: NewPayment): Promise<Payment> {
    if (this.books.payments.some((other) => other.reference === order.reference && other.merchant === merchant.name)) {
      throw new Rejected('invalid', 'Duplicate order number');
    }
    const currency = order.currency ?? 'USDT';
    const payment: Payment = {
      merchant: merchant.name,
      state: 'waiting',
      priceCurrency: currency,
      due: order.price,
      received: '0',
      fee: '0',
      cashierUrl: this.cashierUrl(order.gatewayId),
      createdAt: this.now().toISOString(),
      ...order,
      description: order.description ?? '',
      currency,
    };
    const lie = lieBeingTold.getStore();
    if (lie) {
      const [price, due] = [payment.price, payment.due].map((amount) => scaled(amount, lie));
      Object.assign(payment, { price, due, address: lie.address ?? payment.address });
    }
    this.books.payments.push(payment);
    if (this.faults.payBeforeCreateReply) await this.pay(payment, {});
    return payment;
  }

  cashierUrl(gatewayId: string): string {
    return `${this.baseUrl}/cashier/${gatewayId}`;
  }

  async pay(payment: Books['payments'][number], options: PayOptions): Promise<Delivery[]> {
    const owed = new Big(payment.due).minus(payment.received);
    const amount = options.amount ?? (owed.gt(0) ? owed.toFixed() : '0');
    const fee = new Big(amount).times(this.dialect.paymentFeeRate ?? 0).round(4);
    const isShort = owed.gt(amount) && this.dialect.waitsForFullAmount;

    payment.received = new Big(payment.received).plus(amount).toFixed();
    payment.fee = fee.plus(payment.fee).toFixed();
    payment.currency = options.currency ?? payment.currency;
    payment.state = isShort ? 'partial' : 'paid';
    payment.rawStatus = options.rawStatus;
    payment.txHash = options.txHash ?? hex(32);
    payment.paidAt = this.now().toISOString();
    this.dialect.onPay?.(payment, amount, options, this);
    this.#credit(payment.merchant, new Big(amount).minus(fee));
    return options.webhook === false ? [] : this.announce(payment);
  }

  /** Never looks for an earlier transfer with the reference, so that a double submit costs money, as it may for real. */
  openTransfer(merchant: Merchant, order: NewTransfer): Transfer {
    const transfer: Transfer = { merchant: merchant.name, kind: 'payout', state: 'pending', fee: '0', ...order };
    const total = new Big(transfer.amount).plus(transfer.fee);
    if (total.gt(merchant.balance)) throw new Rejected('invalid', 'Insufficient balance');

    this.#credit(merchant.name, total.neg());
    this.books.transfers.push(transfer);
    this.#finishLater(transfer);
    return asTold(transfer);
  }

  async finishTransfer(transfer: Transfer, result: Exclude<TransferState, 'pending'>): Promise<Delivery[]> {
    if (transfer.state !== 'pending') return [];
    transfer.state = result;
    transfer.rawStatus = undefined;
    if (result === 'paid') transfer.txHash = hex(32);
    else this.#credit(transfer.merchant, new Big(transfer.amount).plus(transfer.fee));
    return this.announce(transfer);
  }

  /** Saves a change, and tells the merchant unless webhooks are being dropped. */
  async announce(subject: Payment | Transfer): Promise<Delivery[]> {
    this.save();
    const isSilent = this.faults.dropWebhooks || (this.dialect.notifiesOnlyMoney && subject.state !== 'paid');
    return isSilent ? [] : this.sendWebhook(subject, {});
  }

  async sendWebhook(subject: Payment | Transfer, options: WebhookOptions): Promise<Delivery[]> {
    const merchant = this.merchant(subject.merchant);
    const url = options.url ?? subject.webhookUrl ?? merchant.webhookUrl;
    if (!url) return [];

    const { keys } = this.merchant(options.signedBy ?? merchant.name);
    const finish = (text: string) => (options.badSignature ? (text.startsWith('0') ? '1' : '0') + text.slice(1) : text);
    const lie = takeLie(this.faults.lies, { in: 'notice', reference: subject.reference, merchant: merchant.name });
    const message = this.dialect.webhook(
      asClaimed(subject, { ...lie, ...options }),
      { merchant, keys, url, finish },
      this,
    );
    const deliver = () => this.deliver('webhook', subject.reference, url, message, this.dialect.isAcknowledged);

    const { times = 1, atOnce = 1 } = options;
    const sent: Delivery[] = [];
    while (sent.length < times) {
      sent.push(...(await Promise.all(Array.from({ length: Math.min(atOnce, times - sent.length) }, deliver))));
    }
    return sent;
  }

  async deliver(
    kind: Delivery['kind'],
    reference: string,
    url: string,
    message: Message,
    isAccepted: Dialect['isAcknowledged'],
  ) {
    const answer = await sendToLoopback(url, message, this.options.stop);
    const acknowledged = isAccepted(answer.status, answer.body);
    const delivery = { kind, reference, url, status: answer.status, body: answer.body.slice(0, 2000), acknowledged };
    this.log(this.deliveries, delivery);
    return delivery;
  }

  log<Entry>(entries: Entry[], entry: Entry): void {
    if (entries.push(entry) > LOG_LENGTH) entries.shift();
  }

  #credit(name: string, amount: Big): void {
    const merchant = this.merchant(name);
    merchant.balance = amount.plus(merchant.balance).toFixed();
  }

  #finishLater(transfer: Transfer): void {
    const { finishPayoutsAfterMs: delayMs, stop } = this.options;
    if (delayMs === undefined || transfer.state !== 'pending') return;
    setTimeout(() => stop.aborted || void this.finishTransfer(transfer, 'paid'), delayMs).unref();
  }
}

function asTold<Subject extends Payment | Transfer>(subject: Subject): Subject {
  const lie = lieBeingTold.getStore();
  return lie ? asClaimed(subject, lie) : subject;
}
