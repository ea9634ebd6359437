export const GATEWAY_NAMES = [
  'tetheru',
  'uugate',
  'sparkpay',
  'payprotocol',
  'eppay',
  '1bitpay',
  'epay',
  'bepusdt',
  'epusdt',
] as const;
export type GatewayName = (typeof GATEWAY_NAMES)[number];

export interface SandboxOptions {
  /** On 127.0.0.1. The default is any free port. */
  port?: number;
  /** Keeps merchants, keys, payments and transfers, so that a demo carries on after a restart. */
  folder?: string;
  /** Finishes each payout by itself after this long. Without it, a payout waits for `finishPayout`. */
  finishPayoutsAfterMs?: number;
  now?: () => Date;
}

/** From `startSandbox(options)` in this process, or from `connectSandbox(url)` over HTTP. */
export interface Sandbox {
  url: string;
  gateway(name: GatewayName): StandIn;
  close(): Promise<void>;
}

/** The same controls for every gateway. An `id` is the merchant's reference or the gateway's own id. */
export interface StandIn {
  /** Made on first use, with its own keys and a balance of 10,000. `settings` are ready for a channel. */
  merchant(name?: string): Promise<{ name: string; settings: Record<string, string | number | boolean> }>;
  /** UUGate's webhook URL is set in its console, not with each order. The others ignore this. */
  setWebhookUrl(url: string, merchant?: string): Promise<void>;

  /** Adds to what was received, also after expiry, and sends the webhook. Resolves once that was answered. */
  pay(id: string, options?: PayOptions): Promise<Delivery[]>;
  expire(id: string): Promise<Delivery[]>;
  /**
   * Ends every pending transfer with this id, and sends the webhook. A failure gives the balance back. UUGate
   * documents no status for one, so its stand-in reports a status that the merchant does not recognise.
   */
  finishPayout(id: string, result?: 'paid' | 'failed' | 'rejected'): Promise<Delivery[]>;
  /** For a payment or a transfer. It is sent even while webhooks are dropped, and changes nothing. */
  sendWebhook(id: string, options?: WebhookOptions): Promise<Delivery[]>;

  /** Adds to the faults in force. `behave` clears them all. */
  misbehave(faults: Faults): Promise<void>;
  behave(): Promise<void>;
  /** Changes the gateway's books and tells nobody. */
  plant(discrepancy: Discrepancy): Promise<void>;

  payments(): Promise<Payment[]>;
  /** One for each accepted submit: a repeated reference makes a second transfer. */
  transfers(): Promise<Transfer[]>;
  /** The latest 1,000 API calls, refused ones included, and the latest 1,000 webhooks and confirmations. */
  calls(): Promise<{ operation: Operation; merchant?: string; reference?: string }[]>;
  deliveries(): Promise<Delivery[]>;

  /** 1BitPay: puts a transfer on the co-signer's list, and lists what was signed and collected. */
  requestSignature(transfer: SignatureRequest, merchant?: string): Promise<Signature>;
  signatures(): Promise<Signature[]>;
  collections(): Promise<{ merchant: string; mainCoin: boolean }[]>;
  /** EpPay: adds blocks to the chain. */
  mine(blocks: number): Promise<void>;
}

export interface PayOptions {
  /** The default is what is still owed. Less leaves Pay Protocol `partial`; the others call it paid, with that amount, also those that in truth take only the exact one. */
  amount?: string;
  /** Shown by Pay Protocol, SparkPay and EpPay. The others know one coin only. */
  currency?: string;
  /** Replaces the status on the wire, in webhooks and queries, until the next `pay` or `expire`. */
  rawStatus?: string;
  /** `false` sends none. */
  webhook?: boolean;
  /** A hash that is already on EpPay's chain is claimed again, with no new transfer. */
  txHash?: string;
  /**
   * EpPay: what is really on the chain. The default is a good transfer with 100 confirmations. An `orphaned` one has
   * a receipt from a block that the chain has dropped.
   */
  chain?: {
    missing?: boolean;
    reverted?: boolean;
    orphaned?: boolean;
    to?: string;
    confirmations?: number;
    ageSeconds?: number;
  };
}

export interface WebhookOptions {
  times?: number;
  /** How many are in flight together. The default is 1. */
  atOnce?: number;
  badSignature?: boolean;
  /** Signs with this other merchant's keys. */
  signedBy?: string;
  /** What the webhook claims, whatever the query says. */
  state?: PaymentState | TransferState;
  rawStatus?: string;
  amount?: string;
  /** Sends it here instead. */
  url?: string;
}

export type Operation =
  | 'create'
  | 'query'
  | 'close'
  | 'payout'
  | 'queryPayout'
  | 'balance'
  | 'rate'
  | 'lists'
  | 'pending'
  | 'sign'
  | 'collect'
  | 'rpc';

export interface Faults {
  dropWebhooks?: boolean;
  /** Pays each new order in full, and has its webhook answered, before the create call returns. */
  payBeforeCreateReply?: boolean;
  /** Amounts as bare JSON numbers with their trailing zeros, such as 10.50, and ids as bare 20-digit numbers. */
  bareNumbers?: boolean;
  /** TetherU and Epay: notifications as a posted form. Only TetherU's can be `multipart`. */
  formWebhooks?: boolean | 'multipart';
  /** BEpusdt has only its old query call, and Epay nothing but `submit.php`. */
  oldServer?: boolean;
  /** Epay: each reply is JSON wrapped in a JSON string. */
  wrappedReplies?: boolean;
  /** TetherU: what the double confirmation asks about instead. If it is approved, that is what gets sent. */
  tamperConfirmation?: { reference?: string; amount?: string; address?: string };
  /** EpPay and 1BitPay: a create call hands back an unpaid order of the same amount. */
  reuseOrders?: boolean;
  clockSkewSeconds?: number;
  replies?: ReplyFault[];
  lies?: Lie[];
}

/** One message that is well-formed, well-signed and false. */
export interface Lie {
  /**
   * A lie in a `notice` (about a payment or a transfer) or in the reply to `query`, `payout` or `queryPayout` leaves the
   * books true. One in `create` makes the order itself differ from the request. A lie shows only where the gateway's
   * message has such a field.
   */
  in: 'notice' | 'create' | 'query' | 'payout' | 'queryPayout';
  /** The true amount times this. */
  amountTimes?: string;
  state?: PaymentState | TransferState;
  address?: string;
  /** As for a `ReplyFault`. */
  times?: number;
  reference?: string;
  merchant?: string;
}

export interface ReplyFault {
  operation: Operation;
  /**
   * These act first and then spoil the reply: `delay`, `hang` (until the caller gives up), `drop` (the connection),
   * `html` and `error500`. These do not act: `unavailable` (503), `notFound` and `refuse` (a documented refusal;
   * Pay Protocol documents none for a payout, so there the merchant is left not knowing).
   */
  fault: 'delay' | 'hang' | 'drop' | 'html' | 'error500' | 'unavailable' | 'notFound' | 'refuse';
  delayMs?: number;
  /** The default is every call, until `behave`. */
  times?: number;
  /** Only calls about this reference, or by this merchant, so that tests can share a sandbox. */
  reference?: string;
  merchant?: string;
}

export type Discrepancy =
  | {
      payment: string;
      set: Partial<Pick<Payment, 'state' | 'rawStatus' | 'received' | 'currency' | 'fee' | 'address' | 'network'>>;
    }
  | { transfer: string; set: Partial<Pick<Transfer, 'state' | 'rawStatus' | 'amount' | 'address' | 'fee'>> }
  | { forget: string }
  | { balance: string; merchant?: string };

export type PaymentState = 'waiting' | 'partial' | 'paid' | 'expired';
export type TransferState = 'pending' | 'paid' | 'failed' | 'rejected';

export interface Payment {
  merchant: string;
  reference: string;
  gatewayId: string;
  state: PaymentState;
  rawStatus?: string;
  description: string;
  /** What the merchant asked for. */
  price: string;
  priceCurrency: string;
  /** What the payer must send, and has sent, in `currency`. TetherU asks for 0.03 more than the price. */
  due: string;
  received: string;
  currency: string;
  /** TetherU takes 1%; the others take nothing from a payment. */
  fee: string;
  address: string;
  network: string;
  /** Which of the gateway's APIs opened it, where that decides how it is notified. */
  edition?: string;
  txHash?: string;
  webhookUrl?: string;
  returnUrl?: string;
  cashierUrl: string;
  createdAt: string;
}

export interface Transfer {
  merchant: string;
  /** For a refund, the payment's. */
  reference: string;
  gatewayId: string;
  kind: 'payout' | 'refund';
  state: TransferState;
  rawStatus?: string;
  amount: string;
  /** Taken from the balance on top of the amount: 1 at TetherU and for a Pay Protocol refund, otherwise 0. */
  fee: string;
  address: string;
  network: string;
  txHash?: string;
  webhookUrl?: string;
}

export interface Delivery {
  kind: 'webhook' | 'confirmation';
  reference: string;
  url: string;
  /** 0 when there was no answer; `body` then says why. */
  status: number;
  body: string;
  /** Whether the answer was the gateway's exact acknowledgement, or an approval. */
  acknowledged: boolean;
}

export interface SignatureRequest {
  from: string;
  to: string;
  amount: string;
  chainId: string;
}

export interface Signature extends SignatureRequest {
  merchant: string;
  id: string;
  state: 'pending' | 'approved' | 'rejected';
}
