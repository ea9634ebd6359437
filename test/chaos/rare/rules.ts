import Big from 'big.js';
import { nameOf, same, subjectsOf, total } from '../rules/support.js';
import { BITCOIN_RATE } from './payouts.js';

/** What the source's checkout settings allow one address. */
const MOST_ABANDONED = 10;
const REFUSED_AS_SANDBOX = '409 sandbox_not_allowed';

export const sightsOf = ({ seen }, scene) => seen.rare.filter((sight) => sight.scene === scene);

function* approvalsOf(sights) {
  for (const { channelId, ids, approved } of sights) {
    for (const id of ids.filter((each) => approved.includes(each))) {
      yield `transfer ${id} of channel ${channelId} was approved at the gateway`;
    }
  }
}

export const RARE_RULES = {
  *"Another refund's failure releases nothing"(evidence) {
    for (const { reference, status, wasMarked } of sightsOf(evidence, 'an unanswered refund')) {
      if (!wasMarked) yield `${reference} was never answered, and ended as ${status} on nobody's word`;
    }
  },

  *'A refund is at most what came'(evidence) {
    for (const { reference, received, asked, sent } of sightsOf(evidence, 'a full refund')) {
      if (new Big(asked).gt(received)) yield `${reference} asks for ${asked} of the ${received} that came`;
      if (total(sent).gt(received)) yield `${reference} sent ${total(sent)} of the ${received} that came`;
    }
  },

  'A withdrawn approval is never signed': (evidence) => approvalsOf(sightsOf(evidence, 'a withdrawn approval')),

  'A rejected transfer stays rejected': (evidence) => approvalsOf(sightsOf(evidence, 'a rejected transfer')),

  *'An unreadable transfer is a case, and stops no other'(evidence) {
    const reported = subjectsOf(evidence.sites.source, 'signature_requested');
    for (const { channelId, id, nextId, approved } of sightsOf(evidence, 'an unreadable transfer')) {
      const name = `transfer ${id} of channel ${channelId}`;
      if (approved.includes(id)) yield `${name} was approved unread`;
      if (!approved.includes(nextId)) yield `${name} held up the next`;
      if (!reported.has(`${channelId}:${id}`)) yield `${name} never had a case`;
    }
  },

  *'Decimals fit the coin, both ways'(evidence) {
    for (const { reference, amount, coins } of sightsOf(evidence, 'a sum in BTC')) {
      const value = new Big(coins).times(BITCOIN_RATE);
      if (value.minus(amount).abs().gt('0.01')) yield `${reference} is for ${amount}, and ${coins} BTC is ${value}`;
    }
  },

  *'Test coins buy nothing on a real site'(evidence) {
    const { middle } = evidence.sites;
    const reported = subjectsOf(middle, 'sandbox_channel');

    for (const { channelId, adding, paying, offered } of sightsOf(evidence, 'a channel for test coins')) {
      if (adding !== REFUSED_AS_SANDBOX) yield `a new channel like ${channelId} was answered ${adding}`;
      if (paying !== REFUSED_AS_SANDBOX) yield `a payment through channel ${channelId} was answered ${paying}`;
      if (offered.includes(channelId)) yield `channel ${channelId} is offered to buyers`;
      if (!reported.has(String(channelId))) yield `channel ${channelId} never had a case`;
    }
    for (const { reference } of middle.payments) yield `${reference} was opened, and the site has only test channels`;
  },

  *'Canceling does not lift the cap on attempts'(evidence) {
    for (const { address, opened } of sightsOf(evidence, 'a guest who abandons attempts')) {
      if (opened.length > MOST_ABANDONED) yield `the guest at ${address} opened ${opened.length} orders at a gateway`;
    }
  },

  *"The payer's page follows the gateway's address"(evidence) {
    for (const { reference, chosen, shown } of sightsOf(evidence, 'a changed address')) {
      if (shown?.address !== chosen.address || shown.network !== chosen.network) {
        yield `${reference} shows ${shown?.address} on ${shown?.network}, not ${chosen.address} on ${chosen.network}`;
      }
    }
  },

  *'A status with no name does not hide the cashier'(evidence) {
    for (const { reference, status, link } of sightsOf(evidence, 'a status with no name')) {
      if (status !== 'waiting' || !link) yield `${reference} is unpaid, and shown as ${status} with link ${link}`;
    }
  },

  *'A refused callback URL stops no purchase'(evidence) {
    for (const { orderKey, sold } of sightsOf(evidence, 'a refused callback URL')) {
      const order = evidence.seen.orders.find(({ key }) => key === orderKey);
      const [{ status, goods }] = order.last.lines;
      if (status !== 'delivered' || !same(goods, sold)) {
        yield `${nameOf(order)} is ${status} with ${goods.length} cards, and its supplier sold ${sold.length}`;
      }
    }
  },
};
