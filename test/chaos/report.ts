const BREACHES_SHOWN = 10;

function tally(names) {
  const counts = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

function countsRow(title, counts) {
  const entries = Object.entries(counts).sort(([, a], [, b]) => b - a);
  const sum = entries.reduce((soFar, [, count]) => soFar + count, 0);
  const parts = entries.map(([name, count]) => `${name} ${count.toLocaleString('en')}`).join('; ');
  return `| ${title} | ${sum.toLocaleString('en')} | ${parts} |`;
}

/** As a Markdown table, for the manual. */
export function printFigures({ figures, seen, sites, dujiao }) {
  const all = (list) => Object.values(sites).flatMap((books) => books[list]);
  const each = (items, nameOf) => tally(items.map(nameOf).filter(Boolean));
  const outcomeOf = ({ last }) => (last ? (last.isPaid ? last.lines[0].status : 'unpaid') : 'out of stock');
  const notes = Object.values(seen.payoutNotes);

  const counts = {
    'Orders, by their first line': each(seen.orders, outcomeOf),
    'Of those': {
      'refunded in part': seen.orders.filter(({ refunds }) => refunds.length > 0).length,
      'with a coupon': seen.orders.filter(({ hasCoupon }) => hasCoupon).length,
      'offering a wallet part': seen.orders.filter(({ usesWallet }) => usesWallet).length,
    },
    Purchases: each(all('purchases'), ({ status }) => status),
    'Numbers sent to the Dujiao-Next stand-in': each(Object.values(dujiao.numbers), ({ conduct }) => conduct),
    'Payment attempts': each(seen.payments, ({ last }) => last?.outcome ?? last?.status),
    'By gateway': each(seen.payments, ({ gateway }) => gateway),
    'Lies about payments': each(seen.payments, ({ lie }) => lie),
    Payouts: each(seen.payouts, ({ last }) => last?.status),
    'Lies about payouts': each(notes, ({ lie }) => lie),
    'Payouts that an owner marked': each(notes, ({ ownersMark }) => ownersMark),
    "A dishonest operator's presses": tally(seen.presses),
    'Their tries for coins': each(seen.payouts, ({ scheme }) => scheme),
    'Sights in the rare scenes': each(seen.rare, ({ scene }) => scene),
    Kills: figures.kills,
    'Other exits': tally(figures.exits),
    'Spoiled requests': figures.spoiled,
    'Cases open at the end': each(all('cases'), ({ kind, status }) => status === 'open' && kind),
  };

  console.log(`\n\`${figures.command}\` took ${figures.seconds} s before judging, on ${figures.machine}.\n`);
  console.log('| What | In all | Of which |\n|---|---|---|');
  for (const [title, parts] of Object.entries(counts)) console.log(countsRow(title, parts));
}

export function printVerdicts(verdicts) {
  console.log();
  for (const { rule, breaches } of verdicts) {
    console.log(breaches.length === 0 ? `holds   ${rule}` : `BROKEN  ${rule}: ${breaches.length}`);
    for (const breach of breaches.slice(0, BREACHES_SHOWN)) console.log(`          ${breach}`);
  }
  console.log(
    `\n${verdicts.filter(({ breaches }) => breaches.length === 0).length} of ${verdicts.length} rules hold.\n`,
  );
}

export function printPlants(plants) {
  for (const { rule, fault, breaches } of plants) {
    console.log(`${breaches.length > 0 ? 'caught' : 'MISSED'}  ${rule}: ${fault}`);
    if (breaches.length > 0) console.log(`          ${breaches[0]}`);
  }
  const caught = plants.filter(({ breaches }) => breaches.length > 0);
  if (plants.length > 0) console.log(`\n${caught.length} of ${plants.length} plants were caught.\n`);
}
