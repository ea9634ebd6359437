import { z } from 'zod';
import { DECIMAL, isTransfer, Rejected } from './dialect.js';
import { digits } from './made-up.js';
import type { Simulator } from './simulator.js';
import type { Discrepancy, StandIn } from './types.js';

const text = z.string().min(1).max(500);
const amount = z.string().regex(DECIMAL, 'must be a decimal in quotes');
const count = z.int().min(1).max(1000);
const paymentState = z.enum(['waiting', 'partial', 'paid', 'expired']);
const transferState = z.enum(['pending', 'paid', 'failed', 'rejected']);
const some = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();

const replyFault = some({ delayMs: z.int().min(0).max(600_000), times: count, reference: text, merchant: text }).extend(
  {
    operation: z.enum('create query close payout queryPayout balance rate lists pending sign collect rpc'.split(' ')),
    fault: z.enum(['delay', 'hang', 'drop', 'html', 'error500', 'unavailable', 'notFound', 'refuse']),
  },
);

const lie = some({
  amountTimes: amount,
  state: z.union([paymentState, transferState]),
  address: text,
  times: count,
  reference: text,
  merchant: text,
}).extend({ in: z.enum(['notice', 'create', 'query', 'payout', 'queryPayout']) });

/** Checked in this process too, since tests are not type-checked and a misspelt fault would be no fault at all. */
const ARGUMENTS: Record<keyof StandIn, z.ZodType[]> = {
  merchant: [text.optional()],
  setWebhookUrl: [text, text.optional()],
  pay: [
    text,
    some({
      amount,
      currency: text,
      rawStatus: text,
      webhook: z.boolean(),
      txHash: text,
      chain: some({
        missing: z.boolean(),
        reverted: z.boolean(),
        orphaned: z.boolean(),
        to: text,
        confirmations: count,
        ageSeconds: z.int(),
      }),
    }).optional(),
  ],
  expire: [text],
  finishPayout: [text, transferState.exclude(['pending']).optional()],
  sendWebhook: [
    text,
    some({
      times: count,
      atOnce: count,
      badSignature: z.boolean(),
      signedBy: text,
      state: z.union([paymentState, transferState]),
      rawStatus: text,
      amount,
      url: text,
    }).optional(),
  ],
  misbehave: [
    some({
      dropWebhooks: z.boolean(),
      payBeforeCreateReply: z.boolean(),
      bareNumbers: z.boolean(),
      formWebhooks: z.literal([true, false, 'multipart']),
      oldServer: z.boolean(),
      wrappedReplies: z.boolean(),
      tamperConfirmation: some({ reference: text, amount, address: text }),
      reuseOrders: z.boolean(),
      clockSkewSeconds: z.int32(),
      replies: z.array(replyFault),
      lies: z.array(lie),
    }),
  ],
  behave: [],
  plant: [
    z.union([
      z.strictObject({
        payment: text,
        set: some({
          state: paymentState,
          rawStatus: text,
          received: amount,
          currency: text,
          fee: amount,
          address: text,
          network: text,
        }),
      }),
      z.strictObject({
        transfer: text,
        set: some({ state: transferState, rawStatus: text, amount, address: text, fee: amount }),
      }),
      z.strictObject({ forget: text }),
      z.strictObject({ balance: amount, merchant: text.optional() }),
    ]),
  ],
  payments: [],
  transfers: [],
  calls: [],
  deliveries: [],
  requestSignature: [z.strictObject({ from: text, to: text, amount, chainId: text }), text.optional()],
  signatures: [],
  collections: [],
  mine: [count],
};

const isControl = (name: string): name is keyof StandIn => Object.hasOwn(ARGUMENTS, name);

/** A `StandIn` whose every method goes through one function, which is all that the two transports differ in. */
export function standInThrough(invoke: (control: string, args: unknown[]) => Promise<unknown>): StandIn {
  const methods = Object.keys(ARGUMENTS).map((name) => [name, (...args: unknown[]) => invoke(name, args)]);
  return Object.fromEntries(methods);
}

export async function runControl(simulator: Simulator, name: string, given: unknown[]): Promise<unknown> {
  if (!isControl(name)) throw new Rejected('notFound', `The sandbox has no control named ${name}`);
  const args = ARGUMENTS[name].map((schema, index) => {
    const result = schema.safeParse(given[index] ?? undefined);
    if (result.success) return result.data;
    throw new Rejected('invalid', `${name}, argument ${index + 1}: ${z.prettifyError(result.error)}`);
  });

  const result: unknown = await Reflect.apply(controlsOf(simulator)[name], undefined, args);
  simulator.save();
  return structuredClone(result);
}

function controlsOf(simulator: Simulator): StandIn {
  const { books } = simulator;
  return {
    async merchant(name) {
      const merchant = simulator.merchant(name);
      return { name: merchant.name, settings: simulator.dialect.settings(merchant, simulator.baseUrl) };
    },
    async setWebhookUrl(url, merchant) {
      simulator.merchant(merchant).webhookUrl = url;
    },

    pay: (id, options = {}) => simulator.pay(simulator.find(books.payments, id), options),
    expire: (id) =>
      simulator.announce(Object.assign(simulator.find(books.payments, id), { state: 'expired', rawStatus: undefined })),
    async finishPayout(id, result = 'paid') {
      simulator.find(books.transfers, id);
      const named = books.transfers.filter((transfer) => transfer.reference === id || transfer.gatewayId === id);
      return (await Promise.all(named.map((transfer) => simulator.finishTransfer(transfer, result)))).flat();
    },
    // A refund shares its payment's reference, and being the later of the two it is the one found.
    sendWebhook: (id, options = {}) =>
      simulator.sendWebhook(simulator.find([...books.payments, ...books.transfers], id), options),

    async misbehave(faults) {
      simulator.faults = {
        ...simulator.faults,
        ...faults,
        replies: [...(simulator.faults.replies ?? []), ...(faults.replies ?? [])],
        lies: [...(simulator.faults.lies ?? []), ...(faults.lies ?? [])],
      };
    },
    async behave() {
      simulator.faults = {};
    },
    plant: async (discrepancy) => plant(simulator, discrepancy),

    payments: async () => books.payments,
    transfers: async () => books.transfers,
    calls: async () => simulator.calls,
    deliveries: async () => simulator.deliveries,

    async requestSignature(transfer, merchant) {
      const id = simulator.newId(digits(9));
      const signature = { ...transfer, merchant: simulator.merchant(merchant).name, id, state: 'pending' } as const;
      books.signatures.push(signature);
      return signature;
    },
    signatures: async () => books.signatures,
    collections: async () => books.collections,
    async mine(blocks) {
      books.chain.height += blocks;
    },
  };
}

function plant(simulator: Simulator, discrepancy: Discrepancy): void {
  const { payments, transfers } = simulator.books;
  if ('payment' in discrepancy) {
    Object.assign(simulator.find(payments, discrepancy.payment), discrepancy.set);
  } else if ('transfer' in discrepancy) {
    Object.assign(simulator.find(transfers, discrepancy.transfer), discrepancy.set);
  } else if ('balance' in discrepancy) {
    simulator.merchant(discrepancy.merchant).balance = discrepancy.balance;
  } else {
    const found = simulator.find([...payments, ...transfers], discrepancy.forget);
    if (isTransfer(found)) transfers.splice(transfers.indexOf(found), 1);
    else payments.splice(payments.indexOf(found), 1);
  }
}
