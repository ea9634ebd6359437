import Big from 'big.js';
import { z } from 'zod';
import { unixSeconds } from '../../../platform/common/time.js';
import { verbatim, type Wording } from '../../../platform/common/wording.js';
import { exchange } from '../common/exchange.js';
import { because, noted, ok, readReply, reasonOf, unknown } from '../common/outcomes.js';
import { fromSmallestUnit, maybe, remark } from '../common/wire-fields.js';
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
    transactionHash: maybe(lowerCase),
    blockNumber: quantity,
    blockHash: maybe(lowerCase),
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
type Verdict = Pick<PaymentReport, 'state' | 'received' | 'note' | 'noteZh'>;

const blockSchema = z.object({ hash: maybe(lowerCase), timestamp: quantity }).nullable();

const review = (en: string, zh: string, received?: Verdict['received']) =>
  ok<Verdict>({ state: 'review', ...noted(en, zh), received });
const confirming = (en: string, zh: string) => ok<Verdict>({ state: 'confirming', ...noted(en, zh) });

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
    const found = await this.#call('eth_getTransactionReceipt', [claim.txHash], receiptSchema);
    if (found.kind !== 'ok') return found;
    const receipt = found.value;
    if (!receipt || (receipt.transactionHash ?? claim.txHash) !== claim.txHash) {
      const mayLag = this.context.now().getTime() - claim.claimedAt.getTime() < NODE_LAG_MS;
      return (mayLag ? confirming : review)('The transaction is not on the chain.', '链上查不到这笔交易。');
    }

    const [block, head, decimals] = await Promise.all([
      this.#call('eth_getBlockByNumber', [`0x${receipt.blockNumber.toString(16)}`, false], blockSchema),
      this.#call('eth_blockNumber', [], quantity),
      this.decimals(),
    ]);
    if (block.kind !== 'ok') return block;
    if (head.kind !== 'ok') return head;

    // After a reorganisation, a node may still hand out the receipt from the block that was dropped.
    if (!block.value || block.value.hash !== receipt.blockHash) {
      return confirming('Its block is no longer part of the chain.', '交易所在的区块已不在主链上。');
    }
    if (receipt.status !== 1n) return review('The transaction failed on the chain.', '这笔交易在链上执行失败。');

    const { token, confirmations: needed } = this.settings;
    const units = this.#unitsReceived(receipt);
    if (units === 0n) {
      return review(
        `The transaction sent no ${token} to the channel's wallet.`,
        `这笔交易没有向收款钱包转入 ${token}。`,
      );
    }
    if (block.value.timestamp < unixSeconds(claim.notBefore)) {
      return review('The transaction is older than the payment.', '这笔交易早于付款的发起时间。');
    }
    const confirmations = head.value - receipt.blockNumber + 1n;
    if (confirmations < needed) {
      return confirming(
        `It has ${confirmations} of ${needed} confirmations.`,
        `已有 ${confirmations} 个确认，共需 ${needed} 个。`,
      );
    }
    if (decimals.kind !== 'ok') return decimals;

    // All payers share one wallet, so a transfer of another amount may well be someone else's.
    const received = { amount: fromSmallestUnit(units.toString(), decimals.value), currency: token };
    if (new Big(received.amount).eq(claim.amount)) return ok({ state: 'paid', received });
    return review(
      `The transaction sent ${received.amount}, not ${claim.amount}. It may be another payer's.`,
      `这笔交易转入的是 ${received.amount}，而不是 ${claim.amount}，可能属于其他付款人。`,
      received,
    );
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
    const failed = (why: Wording) =>
      unknown(because(`the JSON-RPC node failed on ${method}`, `节点执行 ${method} 失败`, why));
    if (reply.kind !== 'ok') return failed(reasonOf(reply));

    const error = z.object({ error: z.object({ message: remark }) }).safeParse(reply.value.json).data?.error;
    if (error) return failed(verbatim(error.message));
    const read = readReply(z.object({ result: z.unknown() }), reply.value.json);
    const result = read.kind === 'ok' ? readReply(schema, read.value.result) : read;
    return result.kind === 'ok' ? result : failed(reasonOf(result));
  }
}
