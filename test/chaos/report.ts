const BREACHES_SHOWN = 10;

function tally(names) {
  const counts = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

function printCounts(title, counts) {
  const entries = Object.entries(counts).sort(([, a], [, b]) => b - a);
  const sum = entries.reduce((soFar, [, count]) => soFar + count, 0);
  const parts = entries.map(([name, count]) => `${count} ${name}`).join(', ');
  console.log(`${title.padEnd(18)}${String(sum).padStart(6)}  ${parts}`);
}

export function printFigures({ seen, sites, gateways }, killer, network) {
  const books = Object.values(sites);
  const outcomeOf = ({ last }) => (last ? (last.isPaid ? last.lines[0].status : 'unpaid') : 'out of stock');

  console.log();
  printCounts('Orders', tally(seen.orders.map(outcomeOf)));
  printCounts('Purchases', tally(books.flatMap(({ purchases }) => purchases.map(({ status }) => status))));
  printCounts('Part refunds', { made: seen.orders.flatMap(({ refunds }) => refunds).length });
  printCounts('Payments', tally(seen.payments.map(({ last }) => last.outcome ?? last.status)));
  printCounts('Withdrawals', tally(seen.withdrawals.map(({ last }) => last.status)));
  printCounts('Gateway transfers', tally(gateways.transfers.map(({ state }) => state)));
  printCounts('Payouts by hand', tally(seen.resolvedByHand));
  printCounts('Kills', killer.kills);
  printCounts('Other exits', tally(killer.exits));
  printCounts('Spoiled requests', network.faults);
  printCounts('Open cases', tally(books.flatMap(({ openCases }) => openCases.map(({ kind }) => kind))));
}

export function printVerdicts(verdicts) {
  console.log();
  for (const { rule, breaches } of verdicts) {
    console.log(breaches.length === 0 ? `holds   ${rule}` : `BROKEN  ${rule}: ${breaches.length}`);
    for (const breach of breaches.slice(0, BREACHES_SHOWN)) console.log(`          ${breach}`);
  }
  console.log();
}

export function printPlants(plants) {
  for (const { rule, fault, breaches } of plants) {
    console.log(`${breaches.length > 0 ? 'caught' : 'MISSED'}  ${rule}: ${fault}`);
    if (breaches.length > 0) console.log(`          ${breaches[0]}`);
  }
}
