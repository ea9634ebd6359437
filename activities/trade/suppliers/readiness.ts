import { conflict, Refusal } from '../../platform/common/errors.js';
import { both } from '../../platform/common/wording.js';
import type { Site } from '../../platform/site.js';
import { exchangeRateOf } from '../catalog/exchange-rate.js';
import { testConnection } from './ping.js';
import type { Connection } from './tables.js';

/** Why the supplier's prices cannot be turned into ours, if they cannot. */
export function whyUnpriceable(site: Site, connection: Pick<Connection, 'currency' | 'exchange_rate'>) {
  if (connection.currency === null || exchangeRateOf(connection, site.config.currency)) return undefined;
  return both(
    `the supplier charges in ${connection.currency} and this site in ${site.config.currency}: set exchange_rate`,
    `供应商以 ${connection.currency} 计价，本站以 ${site.config.currency} 计价，请先设置汇率`,
  );
}

export function requireRate(site: Site, connection: Pick<Connection, 'currency' | 'exchange_rate'>): void {
  const reason = whyUnpriceable(site, connection);
  if (reason) throw conflict('exchange_rate_required', reason);
}

export function requireEnabled(connection: Connection): Connection {
  if (connection.status === 'disabled')
    throw conflict('connection_disabled', both('the connection is disabled', '连接已停用'));
  return connection;
}

/** Pings first if the supplier's currency is not known yet. */
export async function withCurrency(site: Site, connection: Connection): Promise<Connection> {
  if (connection.currency !== null) return connection;

  const tested = await testConnection(site, connection);
  if (tested.problem)
    throw new Refusal(424, tested.problem.code, both(tested.problem.message, '无法连通供应商，请先测试连接'));
  return tested.connection;
}

/** A connection whose goods can be priced and put on sale. */
export async function readyToSell(site: Site, connection: Connection): Promise<Connection> {
  const ready = await withCurrency(site, requireEnabled(connection));
  requireRate(site, ready);
  return ready;
}
