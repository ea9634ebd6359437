import type { IncomingHttpHeaders } from 'node:http';
import type { z } from 'zod';
import type { Wording } from '../../platform/common/wording.js';
import type { HttpClient } from '../../platform/http/client.js';

/**
 * One payment gateway's wire format, with no database and no memory of orders. Every amount is an exact decimal
 * as text. No call throws for the other side's faults: each ends in an `Outcome`.
 */
export interface Gateway {
  /** Stored with each channel, so it never changes. */
  name: string;
  title: string;
  capabilities: Capabilities;
  /** Flat. Each field's meta has `title` and `titleZh`, and may have `secret`, `multiline`, `help`, `labels` and `shownIf`. */
  settings: z.ZodType<Record<string, unknown>>;
  /** What a payer or payee must fill in besides the amount. It is identity data: seal it. */
  payerFields?: z.ZodType<Record<string, string>>;
  payeeFields?: z.ZodType<Record<string, string>>;
  /** The gateway's exact words for "stored", and an answer that it will not take for that. */
  acknowledgement: WireReply;
  refusal: WireReply;
  /** Whether these settings lead to the vendor's test site or network, whose coins are worth nothing. */
  isTestMode?(settings: Record<string, unknown>): boolean;
  /** Cheap, and does no I/O. Throws a `Refusal` if the settings do not fit the schema. */
  connect(settings: unknown, context: GatewayContext): GatewayClient;
}

export interface GatewayContext {
  http: Pick<HttpClient, 'send'>;
  now(): Date;
  /** The site's, for a gateway that takes a price in any currency. */
  currency?: string;
  /** For each HTTP request. The default is 20 s; a call makes at most six requests, and a payout only one write. */
  timeoutMs?: number;
}

/** Those named after a member of `GatewayClient` say whether it can be there. A channel's settings may take it away. */
export interface Capabilities {
  queryPayment: boolean;
  closePayment: boolean;
  rate: boolean;
  balance: boolean;
  payouts: boolean;
  queryPayout: boolean;
  refunds: boolean;
  payoutConfirmation: boolean;
  cosigner: boolean;
  /** If not, anyone can send a webhook, and it is only ever a prompt to query. */
  signedWebhooks: boolean;
  /** If not, the operator enters the webhook URL in the gateway's own console. */
  webhookUrlPerOrder: boolean;
  /** If not, `received` is the order's amount: anything but the amount asked or `Checkout.pay` needs review. */
  reportsAmountReceived: boolean;
  /** If not, the channel's own setting says what the gateway keeps. */
  reportsFee: boolean;
  /** It is given a price in fiat, so a channel in the site's currency has no exchange rate. */
  takesFiatPrice: boolean;
}

export interface GatewayClient {
  /** What payments are priced in on this channel: a coin such as USDT, or a fiat currency. */
  currency: string;
  method: PayMethod;
  /** Names the wallet, where all payers send to one and each then claims a transfer as theirs. */
  sharedWallet?: string;
  /** Moves no money. An empty list means that nothing was found wrong. */
  test(): Promise<Finding[]>;

  createPayment(order: PaymentOrder): Promise<Outcome<Checkout>>;
  queryPayment?(payment: PaymentLookup): Promise<Lookup<PaymentReport>>;
  closePayment?(payment: PaymentLookup): Promise<Outcome<null>>;
  rate?(): Promise<Outcome<Rate>>;
  balance?(): Promise<Outcome<Amount>>;

  /** Checks the raw bytes, without I/O. `payload` is JSON text holding only what was verified, and is safe to store. */
  verifyWebhook(request: WebhookRequest): { ok: true; payload: string } | ({ ok: false } & Reasoned);
  /** Reads a verified payload, without I/O. Amounts may be missing where the gateway has a query call. */
  translateWebhook(payload: string): Notice;

  payouts?: Payouts;
  cosigner?: Cosigner;
}

/** What the buyer pays with. */
export interface PayMethod {
  kind: 'alipay' | 'wechat' | 'qq' | 'coin' | 'other';
  name: Wording;
}

export interface Reasoned {
  reason: string;
  /** Left out where `reason` is somebody else's own words. */
  reasonZh?: string;
}

/** `refused` is certain: the gateway said no, or nothing was sent. After `unknown` it may have acted. */
export type Failure = ({ kind: 'refused'; sent: boolean } | { kind: 'unknown' }) & Reasoned;
export type Outcome<Value> = { kind: 'ok'; value: Value } | Failure;
/** `not_found` is what the gateway says now. It does not prove that an earlier request had no effect. */
export type Lookup<Value> = Outcome<Value> | ({ kind: 'not_found' } & Reasoned);

export interface Amount {
  amount: string;
  currency: string;
}

export interface Finding {
  /** An `error` stops the channel from working. A `warning` names something that was not, or cannot be, checked. */
  level: 'error' | 'warning';
  about: 'url' | 'key' | 'clock' | 'settings' | 'gateway';
  message: string;
  messageZh: string;
}

/** Units of `fiat` for one `coin`. */
export interface Rate {
  coin: string;
  fiat: string;
  buy: string;
  sell: string;
}

export interface PaymentOrder {
  /** Ours: 20 upper-case letters and digits, new for each attempt. */
  reference: string;
  /** In the client's `currency`. More decimals than `decimalsOf` allows are refused rather than rounded. */
  amount: string;
  description: string;
  /** With no query string. */
  webhookUrl: string;
  returnUrl: string;
  expiresAt: Date;
  payer?: Record<string, string>;
  payerIp?: string;
  mobile?: boolean;
}

/** What to show the payer: a page to go to, an address to pay, or both. */
export interface Checkout {
  gatewayId?: string;
  /** The amount to pay, which the gateway may have changed. */
  pay: Amount;
  /** The coins to send, where `pay` is a price in fiat and the payer is shown an address. */
  send?: Amount;
  /** Always http or https. */
  url?: string;
  /** Opens a payment app on a phone. */
  appUrl?: string;
  /** The gateway knows nothing of the order until the payer opens `url`. */
  opensOnVisit?: boolean;
  address?: string;
  network?: string;
  /** Text to draw as a QR code. */
  qrText?: string;
  /** The gateway's own picture: a `data:image/` URL or a link. */
  qrImage?: string;
  /** Only when the gateway states it. */
  expiresAt?: Date;
  /** The gateway handed back an earlier order, so `gatewayId` may belong to another attempt. */
  reused?: boolean;
}

export interface PaymentLookup {
  reference: string;
  /** Some gateways can be asked by nothing else, and answer `not_found` without it. */
  gatewayId?: string;
  /** When the attempt was recorded. An older transfer cannot be its payment. */
  createdAt: Date;
}

/**
 * `paid` is the gateway's word: the caller still compares `received` with what it asked for. `expired` and `failed`
 * can turn into `paid`. `review` and `unrecognised` need a person, and `note` says why.
 */
export type PaymentState =
  'waiting' | 'confirming' | 'partial' | 'paid' | 'expired' | 'failed' | 'refunded' | 'review' | 'unrecognised';

export interface PaymentReport {
  state: PaymentState;
  rawStatus: string;
  /** One of the two is always there. EpPay's webhooks have only `gatewayId`. */
  reference?: string;
  gatewayId?: string;
  /** The total so far, before fees. For an order priced in fiat it is in that fiat, and `settled` has the coins. */
  received?: Amount;
  settled?: Amount;
  /** What arrived in the coin's smallest unit, where a webhook says no more. It compares the webhook with the query. */
  units?: Amount;
  /** The price that the gateway has for the order, where `received` was worked out from it. */
  price?: Amount;
  /** Where the payer should send now, if they can change that at the cashier. Empty if no address is safe to show. */
  payTo?: { address?: string; network?: string };
  fee?: Amount;
  /** Lower case. With EpPay, the caller must let one hash pay only once. */
  txHash?: string;
  note?: string;
  noteZh?: string;
}

export type PayoutNetwork = 'TRC20' | 'ERC20' | 'BANK';

export interface Payouts {
  currency: string;
  networks: PayoutNetwork[];
  /** Call it once for a reference: a gateway may pay a repeat again. Only `refused` means that no money moves. */
  submit(order: PayoutOrder): Promise<Outcome<PayoutReport>>;
  query?(payout: PayoutLookup): Promise<Lookup<PayoutReport>>;
  /** TetherU's double confirmation: an unsigned call to `confirmUrl` while `submit` is still open. */
  confirmation?: {
    read(body: Buffer): { reference: string; amount: string; address: string } | undefined;
    answer(approved: boolean): WireReply;
  };
}

export interface PayoutOrder {
  reference: string;
  amount: string;
  network: PayoutNetwork;
  /** For `BANK` it is not used: the card is in `payee`. */
  address: string;
  payee?: Record<string, string>;
  webhookUrl: string;
  returnUrl: string;
  confirmUrl?: string;
  /** The reference of the payment to refund, where `capabilities.refunds`. Other gateways send a plain payout. */
  refundOf?: string;
}

export interface PayoutLookup {
  reference: string;
  gatewayId?: string;
  /** The gateway files a refund under its payment. Without `gatewayId`, two refunds of one payment look alike. */
  refundOf?: string;
}

export interface PayoutReport {
  /** Only `paid` and `failed` are final. */
  state: 'pending' | 'paid' | 'failed' | 'unrecognised';
  rawStatus: string;
  /** A refund's webhook has `refundOf` and `gatewayId` instead. */
  reference?: string;
  refundOf?: string;
  gatewayId?: string;
  /** What the gateway says it sends. Compare it: an approver there may change a refund. */
  sent?: Amount;
  address?: string;
  fee?: Amount;
  txHash?: string;
  /** A page on which the payee follows the order. */
  url?: string;
}

export interface WebhookRequest {
  /** The path of the webhook URL as the gateway was given it, with any prefix that a proxy strips. */
  path: string;
  /** As it was sent, without the `?`. A webhook that comes by GET has nothing else. */
  query?: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export type Notice =
  | { kind: 'payment'; report: PaymentReport }
  | { kind: 'payout'; report: PayoutReport }
  | ({ kind: 'unreadable' } & Reasoned);

export interface WireReply {
  status: number;
  contentType: string;
  body: string;
}

/** 1BitPay's MPC wallet. Without a key shard in the settings, `sign` and `collect` are refused unsent. */
export interface Cosigner {
  hasShard: boolean;
  /** Pages start at 1. Signing takes a transfer off the list, so read every page first. */
  pending(page: number, pageSize: number): Promise<Outcome<PendingPage>>;
  sign(transfer: PendingTransfer, decision: 'approve' | 'reject'): Promise<Outcome<null>>;
  collect(what: 'main_coin' | 'tokens'): Promise<Outcome<null>>;
}

export interface PendingPage {
  total: number;
  transfers: PendingTransfer[];
  /** Entries of the list that could not be read. */
  unreadable?: { id?: string; reason: string }[];
}

export interface PendingTransfer {
  id: string;
  from: string;
  to: string;
  amount: string;
  chainId: string;
}
