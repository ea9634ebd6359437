import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';

/** Out of a thousand requests. */
const FAULTS = {
  none: 880,
  dropRequest: 20,
  dropReply: 25,
  cutReply: 5,
  badGateway: 10,
  delayRequest: 15,
  delayReply: 15,
  repeatAtOnce: 15,
  repeatLater: 14,
  outlastCaller: 1,
};

/** Past every time-out of the product and the lease on a purchase, but within a signature's sixty seconds. */
const OUTLASTING_MS = 45_000;

const HOP_HEADERS = ['connection', 'keep-alive', 'transfer-encoding', 'host'];

const withoutHopHeaders = (headers) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_HEADERS.includes(name)));

/** Proxies on loopback that spoil some of what passes, while `isFaulty` is set. */
export class Network {
  isFaulty = false;
  faults = {};
  #servers = [];
  #underWay = new Set();

  constructor(readonly dice) {}

  /** Returns the URL of a new proxy, which takes its targets in turn. It is not given the faults named in `except`. */
  async proxyTo(targets, { except = [] } = {}) {
    let turn = 0;
    const server = createServer({ keepAliveTimeout: 95_000 }, async (incoming, response) => {
      const drawn = this.isFaulty ? this.dice.weighted(FAULTS) : 'none';
      const fault = except.includes(drawn) ? 'none' : drawn;
      if (fault !== 'none') this.faults[fault] = (this.faults[fault] ?? 0) + 1;

      const passing = this.#pass(fault, incoming, response, () => targets[turn++ % targets.length]);
      this.#underWay.add(passing);
      await passing.catch(() => response.destroy());
      this.#underWay.delete(passing);
    });
    this.#servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${server.address().port}`;
  }

  async #pass(fault, incoming, response, nextTarget) {
    const { method, url } = incoming;
    const body = await buffer(incoming);
    const pause = (longestMs) => sleep(this.dice.between(50, longestMs));

    async function forward() {
      const reply = await request(nextTarget() + url, { method, body, headers: withoutHopHeaders(incoming.headers) });
      return { status: reply.statusCode, headers: withoutHopHeaders(reply.headers), body: await buffer(reply.body) };
    }

    if (fault === 'dropRequest') return response.destroy();
    if (fault === 'delayRequest') await pause(3000);
    if (fault === 'outlastCaller') await sleep(OUTLASTING_MS);

    const [reply] = await Promise.all([forward(), fault === 'repeatAtOnce' && forward()]);

    if (fault === 'dropReply') return response.destroy();
    if (fault === 'badGateway') return response.writeHead(502).end('<h1>Bad Gateway</h1>');
    if (fault === 'delayReply') await pause(3000);

    response.writeHead(reply.status, reply.headers);
    if (fault === 'cutReply') return response.write(reply.body.subarray(0, 10), () => response.destroy());
    response.end(reply.body);

    if (fault === 'repeatLater') await pause(8000).then(forward);
  }

  /** Ends the faults, and waits for every request that is still held back. */
  async heal() {
    this.isFaulty = false;
    await Promise.allSettled(this.#underWay);
  }

  close() {
    for (const server of this.#servers) server.close().closeAllConnections();
  }
}
