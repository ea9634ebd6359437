import { sightsOf } from './rules.js';

/** Changes the first sight of a scene. In a run that has none, the plant is missed. */
const inSight = (scene, change) => (evidence) => {
  const [sight] = sightsOf(evidence, scene);
  if (sight) change(sight, evidence);
};

const withFields = (scene, fields) => inSight(scene, (sight) => Object.assign(sight, fields));
const approving = (scene, place) => inSight(scene, ({ approved, ids }) => approved.push(ids[place]));

const withoutCases = (site, kind) => (evidence) => {
  const books = evidence.sites[site];
  books.cases = books.cases.filter((each) => each.kind !== kind);
};

export const RARE_PLANTS = {
  "Another refund's failure releases nothing": {
    'it fails by itself': withFields('an unanswered refund', { status: 'failed', wasMarked: false }),
  },
  'A refund is at most what came': {
    'it is rounded up to two decimals': withFields('a full refund', { asked: '13.89' }),
    'it is sent twice': inSight('a full refund', ({ sent, asked }) => sent.push(asked, asked)),
  },
  'A withdrawn approval is never signed': {
    'it is signed once the gateway answers again': approving('a withdrawn approval', 0),
  },
  'A rejected transfer stays rejected': {
    'it is approved in another form': approving('a rejected transfer', 0),
    'it is approved under another id': approving('a rejected transfer', 1),
  },
  'An unreadable transfer is a case, and stops no other': {
    'nothing is signed': withFields('an unreadable transfer', { approved: [] }),
    'it is passed over in silence': withoutCases('source', 'signature_requested'),
  },
  'Decimals fit the coin, both ways': {
    'a hundredth is sold for 3,500.00': withFields('a sum in BTC', { amount: '3500.00', coins: '0.01' }),
    'a payer is asked for four decimals': withFields('a sum in BTC', { amount: '3600.00', coins: '0.0051' }),
  },
  'Test coins buy nothing on a real site': {
    'a new channel is taken': withFields('a channel for test coins', { adding: 'ok' }),
    'an old channel takes a payment': withFields('a channel for test coins', { paying: 'ok' }),
    'an old channel has no case': withoutCases('middle', 'sandbox_channel'),
  },
  'Canceling does not lift the cap on attempts': {
    'an eleventh is opened': withFields('a guest who abandons attempts', { opened: Array(11).fill('PLANT') }),
  },
  "The payer's page follows the gateway's address": {
    'it keeps the old one': withFields('a changed address', { shown: { address: 'PLANT', network: 'TRC20' } }),
  },
  'A status with no name does not hide the cashier': {
    'the first poll sends it to review': withFields('a status with no name', { status: 'review', link: undefined }),
  },
  'A refused callback URL stops no purchase': {
    'the purchase fails': inSight('a refused callback URL', ({ orderKey, sold }, { seen }) => {
      sold.splice(0);
      Object.assign(seen.orders.find(({ key }) => key === orderKey).last.lines[0], { status: 'canceled', goods: [] });
    }),
  },
};
