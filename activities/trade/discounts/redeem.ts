import { countAttempt, uncountAttempt } from '../../platform/access/throttle.js';
import { conflict, Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import { inTransaction } from '../../platform/db/database.js';
import { networkOf } from '../../platform/http/address-rules.js';
import { balanceOf, postTransfer, walletOf } from '../../platform/ledger/ledger.js';
import type { Site } from '../../platform/site.js';
import { alreadyRedeemed, isExpired } from './gift-cards.js';

const noSuchCard = () =>
  new Refusal(404, 'gift_card_not_found', both('there is no gift card with this code', '礼品卡不存在，请检查兑换码'));

/** Puts a gift card's whole value in a member's wallet, once. */
export async function redeemGiftCard(site: Site, memberId: number, code: string, address: string) {
  // Accounts cost nothing to make, so the address is counted too.
  const guesses = [
    { key: `gift-card:buyer:${memberId}`, attempts: 10, minutes: 15 },
    { key: `gift-card:network:${networkOf(address)}`, attempts: 50, minutes: 15 },
  ];
  for (const limit of guesses) await countAttempt(site, limit);

  const { id } = await site.db
    .selectFrom('gift_cards')
    .select('id')
    .where('fingerprint', '=', site.vault.fingerprint(code.trim().toUpperCase()))
    .executeTakeFirstOrThrow(noSuchCard);
  for (const limit of guesses) await uncountAttempt(site, limit);

  return inTransaction(site.db, async (trx) => {
    const { status, amount, created_by, is_expired } = await trx
      .selectFrom('gift_cards')
      .innerJoin('gift_card_batches', 'gift_card_batches.id', 'gift_cards.batch_id')
      .select(['status', 'amount', 'created_by', isExpired.as('is_expired')])
      .where('gift_cards.id', '=', id)
      .forNoKeyUpdate('gift_cards')
      .executeTakeFirstOrThrow();

    if (status === 'redeemed') throw alreadyRedeemed();
    if (status === 'disabled') {
      throw conflict('gift_card_disabled', both('the shop has disabled this gift card', '该礼品卡已被店铺停用'));
    }
    if (is_expired) throw conflict('gift_card_expired', both('this gift card has expired', '该礼品卡已过期'));

    await trx
      .updateTable('gift_cards')
      .set({ status: 'redeemed', redeemed_by: memberId, redeemed_at: site.now() })
      .where('id', '=', id)
      .execute();
    await postTransfer(trx, {
      key: `gift-card:${id}`,
      from: 'gift_cards',
      to: walletOf(memberId),
      amount,
      reason: 'gift_card',
      memo: created_by,
    });
    return { amount, balance: await balanceOf(trx, memberId) };
  });
}
