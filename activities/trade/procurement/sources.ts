import Big from 'big.js';
import { toMoney } from '../../platform/common/money.js';
import { both, type Fact, type Wording } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { Site } from '../../platform/site.js';
import { exchangeRateOf } from '../catalog/exchange-rate.js';
import { refundableAmount } from '../orders/lines.js';
import { facts } from './facts.js';
import { type Job, livePurchase, updateProcurement, updatePurchase } from './job.js';
import type { Purchase } from './tables.js';

/** At one source in one round. A supplier that leaves every order unpaid is passed over. */
const MAX_UNPAID_ORDERS = 3;

const OTHER_GOODS = 'has changed these goods since the order';

type Source = Awaited<ReturnType<typeof sourcesOf>>[number];

type Offer = { source: Source; rate: string; listed: Big; cost: Big };

/** Starts a purchase at the next source of this round, under a new number. With none left, says why of each. */
export async function startNextPurchase(site: Site, trx: Trx, job: Job): Promise<Purchase | Fact> {
  const { procurement, line } = job;
  const sources = await sourcesOf(trx, line.sku_id);
  const verdicts = sources
    .filter(({ id }) => procurement.chosen_source_id === null || id === procurement.chosen_source_id)
    .map((source) => judge(site, job, source));

  const [offer] = rank(
    verdicts.filter((verdict) => 'source' in verdict),
    line.quantity,
  );
  if (verdicts.length === 0) return facts.no_source();
  if (!offer) return facts.sources_failed({ verdicts: verdicts.filter((verdict) => 'en' in verdict) });

  const count = job.purchases.length;
  const purchase = await trx
    .insertInto('purchases')
    .values({
      procurement_id: procurement.id,
      round: procurement.round,
      number: count === 0 ? line.line_no : `${line.line_no}-R${count}`,
      connection_id: offer.source.connection_id,
      source_id: offer.source.id,
      supplier_sku_id: offer.source.supplier_sku_id,
      listed_amount: offer.listed.toFixed(),
      currency: offer.source.currency,
      exchange_rate: offer.rate,
    })
    .returningAll()
    .executeTakeFirstOrThrow();

  job.purchases.push(purchase);
  await updateProcurement(trx, job, { connection_id: purchase.connection_id, turn_at: null });
  return purchase;
}

/** A purchase that has waited for its turn, or for the supplier to come back, is dropped if the goods have changed. */
export async function dropIfRelabeled(trx: Trx, job: Job): Promise<void> {
  const purchase = livePurchase(job);
  if (purchase?.status !== 'unsent') return;

  const source = (await sourcesOf(trx, job.line.sku_id)).find(({ id }) => id === purchase.source_id);
  if (source && hasOtherGoods(job, source)) {
    await updatePurchase(trx, purchase, { status: 'refused', last_error: OTHER_GOODS });
  }
}

/** An operator who names the source for a line has seen what it sells now. */
function hasOtherGoods({ order, procurement }: Job, { new_label, relabeled_at }: Source): boolean {
  const isOrderOlder = relabeled_at !== null && order.created_at < relabeled_at;
  return new_label !== null || (isOrderOlder && procurement.chosen_source_id === null);
}

function sourcesOf(trx: Trx, skuId: number) {
  return trx
    .selectFrom('sku_sources as s')
    .innerJoin('connections as c', 'c.id', 's.connection_id')
    .innerJoin('skus', 'skus.id', 's.sku_id')
    .select(['s.id', 's.connection_id', 's.supplier_sku_id', 's.price', 's.stock', 's.is_enabled', 's.is_listed'])
    .select(['s.new_label', 's.relabeled_at'])
    .select(['c.name', 'c.status', 'c.currency', 'c.exchange_rate', 'skus.source_order'])
    .where('s.sku_id', '=', skuId)
    .orderBy('s.position')
    .orderBy('s.id')
    .execute();
}

/** An offer, or the reason why this source cannot be asked. */
function judge(site: Site, job: Job, source: Source): Offer | Wording {
  const { procurement, purchases, line } = job;
  const because = ({ en, zh }: Wording) => both(`${source.name}: ${en}.`, `${source.name}：${zh}。`);

  const tried = purchases.filter(({ round, source_id }) => round === procurement.round && source_id === source.id);
  const last = tried.at(-1);
  const deservesAnother = last?.was_left_unpaid && tried.length < MAX_UNPAID_ORDERS;
  if (last && !deservesAnother)
    return because(last.last_error ? wordFailure(last.last_error) : both('the purchase was canceled', '采购已取消'));

  if (source.status === 'disabled' || !source.is_enabled) return because(both('switched off', '已停用'));
  if (hasOtherGoods(job, source)) return because(wordFailure(OTHER_GOODS));
  if (!source.is_listed) return because(both('no longer lists these goods', '已下架该商品'));

  const rate = exchangeRateOf(source, site.config.currency);
  if (!rate) return because(both('has no exchange rate', '尚未设置汇率'));

  const listed = new Big(source.price).times(line.quantity);
  const cost = listed.times(rate);
  const earned = refundableAmount(line);
  if (cost.gt(earned) && !procurement.accepts_loss) {
    return because(
      both(
        `would cost ${toMoney(cost)}, and the line earns ${earned}`,
        `成本为 ${toMoney(cost)}，高于实收的 ${earned}`,
      ),
    );
  }
  return { source, rate, listed, cost };
}

/** Sources that seem short of stock go last, but are still asked: the figure may be old. */
function rank(offers: Offer[], quantity: number): Offer[] {
  const isShort = ({ source }: Offer) => Number(source.stock !== null && source.stock < quantity);
  const byCost = (a: Offer, b: Offer) => (a.source.source_order === 'cheapest' ? a.cost.cmp(b.cost) : 0);
  return offers.toSorted((a, b) => isShort(a) - isShort(b) || byCost(a, b));
}
