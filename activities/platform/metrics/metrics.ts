import { Histogram, Registry } from 'prom-client';
import type { HttpResult } from '../http/client.js';

const SECONDS = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

type Send = () => Promise<HttpResult>;

/** How long this process's calls to others took, for one site. No label holds anything that a stranger chose. */
export class Metrics {
  readonly registry = new Registry();

  readonly #suppliers = this.#histogram('supplier', 'Requests to suppliers', ['connection', 'operation']);
  readonly #callbacks = this.#histogram('callback', 'Callbacks to peers', []);
  readonly #gateways = this.#histogram('gateway', 'Requests to payment gateways', ['gateway', 'channel']);

  timeSupplierCall(connection: number, request: { method: string; path: string }, send: Send) {
    const operation = `${request.method} ${request.path.replace(/\?.*/, '').replace(/\/\d+/g, '/:id')}`;
    return timed(this.#suppliers, { connection, operation }, send);
  }

  timeCallback(send: Send) {
    return timed(this.#callbacks, {}, send);
  }

  timeGatewayCall(channel: { id: number; gateway: string }, send: Send) {
    return timed(this.#gateways, { gateway: channel.gateway, channel: channel.id }, send);
  }

  #histogram(counterparty: string, help: string, labelNames: string[]) {
    return new Histogram({
      name: `waystation_${counterparty}_request_duration_seconds`,
      help,
      labelNames: [...labelNames, 'outcome'],
      buckets: SECONDS,
      registers: [this.registry],
    });
  }
}

async function timed(histogram: Histogram, labels: Record<string, string | number>, send: Send): Promise<HttpResult> {
  const stop = histogram.startTimer(labels);
  const result = await send();
  stop({ outcome: outcomeOf(result) });
  return result;
}

function outcomeOf(result: HttpResult): string {
  if (result.kind !== 'reply') return result.kind;
  return result.status === 429 ? '429' : `${Math.floor(result.status / 100)}xx`;
}
