import { type CaseDetails, openCase } from '../../platform/cases/cases.js';
import type { CaseActionName, CaseKind } from '../../platform/cases/kinds.js';
import { sumOf } from '../../platform/common/money.js';
import type { Db } from '../../platform/db/database.js';
import type { PayoutReport } from '../gateways/index.js';
import { channelName } from './channel.js';
import { problemOf, STATUSES_IN_CHINESE } from './facts.js';
import type { Payout } from './tables.js';

/** These close when the payout ends. The others report something that stays true. */
export const CASES_OF_OPEN_PAYOUT: CaseKind[] = ['payout_approval', 'payout_unresolved'];

const actionsOn = ({ id }: Payout, ...names: CaseActionName[]) =>
  names.map((name) => ({ name, path: `/payouts/${id}/${name.replace('_', '-')}` }));

function ourSide(payout: Payout): CaseDetails {
  const { id, status, network, address, send_amount, send_currency } = payout;
  return { payout_id: id, status, network, address, amount: `${send_amount} ${send_currency}` };
}

function theirSide({ state, rawStatus, gatewayId, sent, address, txHash }: PayoutReport): CaseDetails {
  return {
    gateway_state: state,
    gateway_status: rawStatus,
    gateway_id: gatewayId ?? null,
    gateway_amount: sent ? `${sent.amount} ${sent.currency}` : null,
    gateway_address: address ?? null,
    tx_hash: txHash ?? null,
  };
}

export async function askForApproval(trx: Db, payout: Payout): Promise<void> {
  const { reference, send_amount, send_currency, network, needs_owner } = payout;
  const unbacked = payout.origin?.sources.filter((source) => source.needs_owner) ?? [];
  await openCase(trx, {
    kind: 'payout_approval',
    subject: reference,
    reason: {
      en: `Payout ${reference} of ${send_amount} ${send_currency} (${network}) waits for ${needs_owner ? "an owner's " : ''}approval.`,
      zh: `出款 ${reference}（${send_amount} ${send_currency}，${network === 'BANK' ? '银行卡' : network}）等待${needs_owner ? '店主' : ''}审批。`,
    },
    details: {
      ...ourSide(payout),
      requested_by: await requesterOf(trx, payout),
      buyer_id: payout.buyer_id,
      needs_owner,
      owner_reasons: payout.origin?.owner_reasons.join(', ') || null,
      unbacked_amount: unbacked.length > 0 ? sumOf(unbacked.map(({ amount }) => amount)) : null,
      money_from:
        payout.origin?.sources
          .map(({ amount, reason, by }) => `${amount} ${reason}${by ? ` by ${by}` : ''}`)
          .join(', ') || null,
    },
    actions: actionsOn(payout, 'approve', 'reject'),
  });
}

/** An operator by name, or a buyer by email. */
export async function requesterOf(db: Db, { requester_id, buyer_id, requested_by }: Payout): Promise<string> {
  if (requester_id !== null) return requested_by;
  const buyer = await db.selectFrom('buyers').select('email').where('id', '=', buyer_id).executeTakeFirst();
  if (buyer?.email) return buyer.email;

  const order = await db.selectFrom('orders').select('order_no').where('buyer_id', '=', buyer_id).executeTakeFirst();
  return order?.order_no ?? requested_by;
}

const DOUBTS = {
  unknown: { en: 'We do not know whether the gateway took it.', zh: '无法确认网关是否已受理。' },
  slow: { en: 'The gateway took it, and has not finished it.', zh: '网关已受理，但迟迟未完成。' },
  unrecognised: { en: 'The gateway reports a status that we do not know.', zh: '网关返回了无法识别的状态。' },
  different: { en: 'The gateway reports another amount or address.', zh: '网关报告的金额或地址与我们的记录不符。' },
  conflicting: {
    en: 'The gateway calls it failed, but has also said otherwise.',
    zh: '网关报告失败，但与其此前的报告矛盾。',
  },
};

export type Doubt = keyof typeof DOUBTS;

export async function reportDoubt(trx: Db, payout: Payout, doubt: Doubt, report?: PayoutReport): Promise<void> {
  const { reference, problem } = payout;
  await openCase(trx, {
    kind: 'payout_unresolved',
    subject: reference,
    reason: {
      en: `Payout ${reference} stays held, and will not be sent again. ${DOUBTS[doubt].en} Look it up in the gateway's console, then mark it paid or failed.`,
      zh: `出款 ${reference} 的资金仍被冻结，且不会重复提交。${DOUBTS[doubt].zh}请在网关后台核实后，标记为已支付或失败。`,
    },
    details: { ...ourSide(payout), ...(report && theirSide(report)), doubt, problem },
    actions: actionsOn(payout, 'check', 'mark_paid', 'mark_failed'),
  });
}

export async function reportContradiction(trx: Db, payout: Payout, report: PayoutReport): Promise<void> {
  const { reference, status } = payout;
  await openCase(trx, {
    kind: 'payout_contradicted',
    subject: reference,
    reason: {
      en: `Payout ${reference} is ${status} in our books, but the gateway has reported otherwise. No money was moved for that report. Look it up in the gateway's console, and adjust the wallet if the report is right.`,
      zh: `出款 ${reference} 在本站的状态为“${STATUSES_IN_CHINESE[status]}”，但网关的报告与之不符。系统未因此变动任何资金。请在网关后台核实，如报告属实请调整钱包余额。`,
    },
    details: { ...ourSide(payout), ...theirSide(report) },
  });
}

export async function reportStranger(trx: Db, channelId: number, report: PayoutReport): Promise<void> {
  const name = report.reference ?? report.gatewayId ?? report.refundOf;
  await openCase(trx, {
    kind: 'payout_unexpected',
    subject: `${channelId}:${name}`,
    reason: {
      en: `Channel ${channelId} reports a payout that this site did not send (${name}). If nobody made it in the gateway's console, change the channel's keys.`,
      zh: `渠道“${await channelName(trx, channelId)}”报告了一笔并非本站发起的出款（${name}）。如果无人在网关后台操作过，请立即更换该渠道的密钥。`,
    },
    details: { channel_id: channelId, ...theirSide(report) },
  });
}

export async function reportTampering(
  trx: Db,
  payout: Payout,
  asked: { reference: string; amount: string; address: string },
): Promise<void> {
  const { reference } = payout;
  await openCase(trx, {
    kind: 'payout_tampered',
    subject: reference,
    reason: {
      en: `The gateway asked us to confirm payout ${reference} with another number, amount or address, and we refused. Someone may have the channel's key: change it.`,
      zh: `网关请求确认出款 ${reference} 时，单号、金额或地址与记录不符，已拒绝。渠道密钥可能已泄露，请更换。`,
    },
    details: {
      ...ourSide(payout),
      asked_reference: asked.reference,
      asked_amount: asked.amount,
      asked_address: asked.address,
    },
  });
}

/** Its cause, such as an empty balance or a wrong key, will stop the next payout too, so the case is the channel's. */
export async function reportRefusal(trx: Db, payout: Payout): Promise<void> {
  const { reference, channel_id, problem } = payout;
  await openCase(trx, {
    kind: 'payout_refused',
    subject: String(channel_id),
    reason: {
      en: `Payout ${reference} was not sent, and its money was released: ${problem}`,
      zh: `出款 ${reference} 未能发出，冻结的资金已退回：${problemOf(payout).zh}`,
    },
    details: { ...ourSide(payout), channel_id },
  });
}
