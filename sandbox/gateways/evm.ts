import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { ChainTransaction } from '../books.js';
import { json, jsonFields, type Message, toUnits } from '../dialect.js';
import type { Simulator } from '../simulator.js';

export const CHAIN_ID = 56;
const DECIMALS = 18;
const TRANSFER_TOPIC = '0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef';
export const PAYER = `0x${'5a'.repeat(20)}`;

/** A made-up contract for each token. */
export const contractOf = (token: string) => `0x${createHash('sha1').update(token).digest('hex')}`;

const quantity = (value: number) => `0x${value.toString(16)}`;
const word = (value: string | number) => `0x${BigInt(value).toString(16).padStart(64, '0')}`;

const hashOfBlock = (name: unknown) => `0x${createHash('sha256').update(String(name)).digest('hex')}`;

function receipt({ hash, block, reverted, orphaned, token, to, amount }: ChainTransaction) {
  const log = {
    address: contractOf(token),
    topics: [TRANSFER_TOPIC, word(PAYER), word(to)],
    data: word(toUnits(amount, DECIMALS)),
  };
  return {
    transactionHash: hash,
    blockNumber: quantity(block),
    blockHash: hashOfBlock(orphaned ? `dropped ${block}` : quantity(block)),
    status: reverted ? '0x0' : '0x1',
    logs: reverted ? [] : [log],
  };
}

/** As much of an EVM node as it takes to check a token transfer. */
export function answerRpc(body: string, simulator: Simulator): Message {
  const { method, params = '[]', id = 'null' } = jsonFields(body);
  const [first] = z
    .array(z.unknown())
    .catch([])
    .parse(params.startsWith('[') && JSON.parse(params));
  const { height, transactions } = simulator.books.chain;
  const reply = (rest: object) => json({ jsonrpc: '2.0', id: /^\d+$/.test(id) ? Number(id) : id, ...rest });

  switch (method) {
    case 'eth_chainId':
      return reply({ result: quantity(CHAIN_ID) });
    case 'eth_blockNumber':
      return reply({ result: quantity(height) });
    case 'eth_getTransactionReceipt': {
      const found = transactions.find(({ hash }) => hash === first);
      return reply({ result: found ? receipt(found) : null });
    }
    case 'eth_getBlockByNumber': {
      const found = transactions.find(({ block }) => quantity(block) === first);
      return reply({
        result: { number: first, hash: hashOfBlock(first), timestamp: quantity(found?.seconds ?? simulator.seconds) },
      });
    }
    case 'eth_call': {
      const decimals = z.object({ to: z.enum(['USDT', 'USDC'].map(contractOf)), data: z.literal('0x313ce567') });
      return reply({ result: decimals.safeParse(first).success ? word(DECIMALS) : '0x' });
    }
    default:
      return reply({ error: { code: -32601, message: 'Method not found' } });
  }
}
