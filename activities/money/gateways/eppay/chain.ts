import Big from 'big.js';
import { z } from 'zod';
import { unixSeconds } from '../../../platform/common/time.js';
import { exchange } from '../common/exchange.js';
import { ok, readReply, unknown } from '../common/outcomes.js';
import { fromSmallestUnit, remark } from '../common/wire-fields.js';
import type { GatewayContext, Outcome, PaymentReport } from '../gateway.js';
import type { Settings } from './settings.js';

/** keccak256 of `Transfer(address,address,uint256)`, and the selector of `decimals()`. */
const TRANSFER_EVENT = '0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef';
const DECIMALS_CALL = '0x313ce567';
/** How long our node may lag behind the payer's before a missing transaction needs a person. */
const NODE_LAG_MS = 2 * 60_000;

const quantity = z
  .string()
  .regex(/^0x[0-9a-f]{1,64}$/i, 'must be a hex number')
  .transform((hex) => BigInt(hex));
const lowerCase = z.string().toLowerCase();

const receiptSchema = z
  .object({
    status: quantity,
    blockNumber: quantity,
    logs: z.array(
      z.object({ address: lowerCase, topics: z.array(lowerCase), data: z.string(), removed: z.boolean().nullish() }),
    ),
  })
  .nullable();
type Receipt = NonNullable<z.output<typeof receiptSchema>>;

export interface Claim {
  txHash: string;
  amount: string;
  notBefore: Date;
  claimedAt: Date;
}
type Verdict = Pick<PaymentReport, 'state' | 'received' | 'note'>;

export class Chain {
  constructor(
    private readonly settings: Settings,
    private readonly context: GatewayContext,
  ) {}

  id = () => this.#call('eth_chainId', [], quantity);

  decimals = () =>
    this.#call(
      'eth_call',
      [{ to: this.settings.tokenContract, data: DECIMALS_CALL }, 'latest'],
      quantity.transform(Number).pipe(z.number().max(36)),
    );

  /** EpPay's "completed" may be only the payer's word. This finds what the transaction really did. */
  async check(claim: Claim): Promise<Outcome<Verdict>> {
    const review = (note: string, received?: Verdict['received']) => ok<Verdict>({ state: 'review', note, received });

    const found = await this.#call('eth_getTransactionReceipt', [claim.txHash], receiptSchema);
    if (found.kind !== 'ok') return found;
    const receipt = found.value;
    if (!receipt) {
      const mayLag = this.context.now().getTime() - claim.claimedAt.getTime() < NODE_LAG_MS;
      return ok({ state: mayLag ? 'confirming' : 'review', note: 'The transaction is not on the chain.' });
    }
    if (receipt.status !== 1n) return review('The transaction failed on the chain.');
    const units = this.#unitsReceived(receipt);
    if (units === 0n) return review(`The transaction sent no ${this.settings.token} to the channel's wallet.`);

    const [block, head, decimals] = await Promise.all([
      this.#call(
        'eth_getBlockByNumber',
        [`0x${receipt.blockNumber.toString(16)}`, false],
        z.object({ timestamp: quantity }),
      ),
      this.#call('eth_blockNumber', [], quantity),
      this.decimals(),
    ]);
    if (block.kind !== 'ok') return block;
    if (head.kind !== 'ok') return head;
    if (decimals.kind !== 'ok') return decimals;

    if (block.value.timestamp < unixSeconds(claim.notBefore)) {
      return review('The transaction is older than the payment.');
    }
    const confirmations = head.value - receipt.blockNumber + 1n;
    if (confirmations < this.settings.confirmations) {
      return ok({
        state: 'confirming',
        note: `It has ${confirmations} of ${this.settings.confirmations} confirmations.`,
      });
    }

    // All payers share one wallet, so a transfer of another amount may well be someone else's.
    const received = { amount: fromSmallestUnit(units.toString(), decimals.value), currency: this.settings.token };
    return new Big(received.amount).eq(claim.amount)
      ? ok({ state: 'paid', received })
      : review(`The transaction sent ${received.amount}, not ${claim.amount}. It may be another payer's.`, received);
  }

  #unitsReceived({ logs }: Receipt): bigint {
    const contract = this.settings.tokenContract.toLowerCase();
    const wallet = `0x${this.settings.walletAddress.slice(2).toLowerCase().padStart(64, '0')}`;
    return logs
      .filter(({ address, removed }) => address === contract && !removed)
      .filter(({ topics: [event, from, to] }) => event === TRANSFER_EVENT && to === wallet && from !== wallet)
      .reduce((sum, log) => sum + (quantity.safeParse(log.data).data ?? 0n), 0n);
  }

  async #call<Value>(method: string, params: unknown[], schema: z.ZodType<Value>): Promise<Outcome<Value>> {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const reply = await exchange(this.context, this.settings.rpcUrl, { body });
    const failed = (reason: string) => unknown(`the JSON-RPC node failed on ${method}: ${reason}`);
    if (reply.kind !== 'ok') return failed(reply.reason);

    const error = z.object({ error: z.object({ message: remark }) }).safeParse(reply.value.json).data?.error;
    if (error) return failed(error.message);
    const read = readReply(z.object({ result: z.unknown() }), reply.value.json);
    const result = read.kind === 'ok' ? readReply(schema, read.value.result) : read;
    return result.kind === 'ok' ? result : failed(result.reason);
  }
}
