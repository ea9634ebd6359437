import Big from 'big.js';
import { toMoney } from '../../platform/common/money.js';
import { both } from '../../platform/common/wording.js';
import { walletOf } from '../../platform/ledger/ledger.js';
import type { Move } from './move.js';
import { netOf } from './orders/amounts.js';
import type { Imported, ImportedOrders } from './orders/rows.js';

/** None is `payment`: no gateway of ours stands behind this money, so it leaves only with an owner's approval. */
const REASONS: Record<string, string> = {
  recharge: 'imported_top_up',
  order_pay: 'purchase',
  order_refund: 'refund',
  admin_refund: 'refund',
  gift_card_redeem: 'gift_card',
};

/** Statements come over entry by entry. Where one disagrees with its wallet, the balance that the member saw stands. */
export async function importWallets(move: Move, { members, ledger }: Imported, { held }: ImportedOrders) {
  const { shop, notes, now } = move;
  const intoWallet = (buyerId: number) => ({ from: 'imported', to: walletOf(buyerId) }) as const;

  const filter = { where: 'user_id > 0' };
  const total = await shop.count('wallet_transactions', filter);
  let done = 0;
  for await (const entries of shop.pages('wallet_transactions', filter)) {
    for (const entry of entries) {
      const about = {
        reason: REASONS[entry.type] ?? 'adjustment',
        orderId: entry.order_id || null,
        memo: entry.remark,
      };
      const transfer = { key: `imported-statement:${entry.id}`, amount: netOf([entry]), ...about };
      ledger.post({ ...transfer, ...intoWallet(entry.user_id) }, entry.created_at ?? now);
    }
    await ledger.flush();
    done += entries.length;
    move.advance(done, total);
  }

  for (const [buyerId, { name, balance }] of members) {
    const stated = ledger.balanceOf(walletOf(buyerId));
    const isOverdrawn = new Big(balance).lt(0);
    const amount = toMoney(new Big(isOverdrawn ? 0 : balance).minus(stated));
    ledger.post({ key: `opening-balance:${buyerId}`, amount, reason: 'opening_balance', ...intoWallet(buyerId) }, now);

    if (isOverdrawn) notes.add('overdrawn_wallet', { name, buyerId, amount: balance });
    if (stated !== balance) {
      const detail = both(`balance ${balance}, statement ${stated}`, `余额 ${balance}，流水合计 ${stated}`);
      notes.add('wallet_disagrees', { name, buyerId, detail });
    }
  }

  for (const { buyerId, orderId, amount } of held) {
    ledger.post({ key: `imported-hold:${orderId}`, amount, reason: 'refund', orderId, ...intoWallet(buyerId) }, now);
  }
  await ledger.finish();
}
