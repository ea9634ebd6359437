import { once, setMaxListeners } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { join } from 'node:path';
import { Router } from '@koa/router';
import Koa, { type Context } from 'koa';
import rawBody from 'raw-body';
import { z } from 'zod';
import { pressCashierButton, showCashier, showIndex } from './cashier.js';
import { runControl, standInThrough } from './controls.js';
import { type Dialect, Rejected } from './dialect.js';
import { oneBitPay } from './gateways/1bitpay.js';
import { bepusdt } from './gateways/bepusdt.js';
import { epay } from './gateways/epay.js';
import { eppay } from './gateways/eppay.js';
import { epusdt } from './gateways/epusdt.js';
import { payprotocol } from './gateways/payprotocol.js';
import { sparkpay } from './gateways/sparkpay.js';
import { tetheru } from './gateways/tetheru.js';
import { uugate } from './gateways/uugate.js';
import { isLoopbackUrl, sendToLoopback } from './loopback.js';
import { Simulator } from './simulator.js';
import { GATEWAY_NAMES, type GatewayName, type Sandbox, type SandboxOptions } from './types.js';
import { answerCall } from './wire.js';

export * from './types.js';

const DIALECTS: Record<GatewayName, Dialect> = {
  tetheru,
  uugate,
  sparkpay,
  payprotocol,
  eppay,
  '1bitpay': oneBitPay,
  epay,
  bepusdt,
  epusdt,
};

/** Runs every stand-in on one loopback port, each under `/<name>`. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const server = createServer({ keepAliveTimeout: 60_000 });
  const url = `http://127.0.0.1:${await listen(server, options)}`;
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);

  async function close() {
    stopping.abort();
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closed;
  }

  const simulators = new Map<string, Simulator>();
  try {
    for (const name of GATEWAY_NAMES) {
      const file = options.folder && join(options.folder, `${name}.json`);
      simulators.set(
        name,
        new Simulator(DIALECTS[name], `${url}/${name}`, { ...options, file, stop: stopping.signal }),
      );
    }
  } catch (error) {
    await close();
    throw error;
  }

  server.on('request', application(simulators).callback());
  const gateway = (name: string) =>
    standInThrough((control, args) => runControl(simulatorNamed(simulators, name), control, args));
  return { url, gateway, close };
}

/** Drives a sandbox in another process. Closing the handle leaves that sandbox running. */
export function connectSandbox(url: string): Sandbox {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const gateway = (name: string) =>
    standInThrough(async (control, args) => {
      const reply = await sendToLoopback(
        `${url}/control/${name}/${control}`,
        { body: JSON.stringify(args) },
        stopping.signal,
      );
      if (reply.status !== 200) throw new Error(reply.body);
      return JSON.parse(reply.body).result;
    });
  return { url, gateway, close: async () => stopping.abort() };
}

/** Channels hold the sandbox's URL, so a sandbox with a folder comes back on the port that it had. */
async function listen(server: Server, { port, folder }: SandboxOptions): Promise<number> {
  if (folder) mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = folder && join(folder, 'port');
  const remembered = file && existsSync(file) ? Number(readFileSync(file, 'utf8')) : 0;

  await once(server.listen(port ?? remembered, '127.0.0.1'), 'listening');
  const bound = z.object({ port: z.number() }).parse(server.address()).port;
  if (file) writeFileSync(file, String(bound));
  return bound;
}

function simulatorNamed(simulators: Map<string, Simulator>, name = ''): Simulator {
  const simulator = simulators.get(name);
  if (!simulator) throw new Rejected('notFound', `The sandbox has no gateway named ${name}`);
  return simulator;
}

const bodyOf = (ctx: Context) => rawBody(ctx.req, { limit: '1mb', encoding: 'utf8' });

function application(simulators: Map<string, Simulator>) {
  const router = new Router();
  router.get('/', (ctx) => showIndex(ctx, [...simulators.values()]));

  router.post('/control/:gateway/:control', async (ctx) => {
    const args = argumentsIn(await bodyOf(ctx));
    ctx.body = {
      result: await runControl(simulatorNamed(simulators, ctx.params.gateway), ctx.params.control ?? '', args),
    };
  });

  router.get('/:gateway/cashier/:id', (ctx) =>
    showCashier(ctx, simulatorNamed(simulators, ctx.params.gateway), ctx.params.id ?? ''),
  );
  router.post('/:gateway/cashier/:id', async (ctx) => {
    const form = new URLSearchParams(await bodyOf(ctx));
    await pressCashierButton(ctx, simulatorNamed(simulators, ctx.params.gateway), ctx.params.id ?? '', form);
  });

  router.all('/:gateway/*rest', async (ctx) => {
    const simulator = simulatorNamed(simulators, ctx.params.gateway);
    const { method, headers, url: fullPath } = ctx;
    const path = ctx.path.replace(/^\/[^/]+/, '');
    const query = new URLSearchParams(ctx.querystring);
    const call = simulator.dialect.route(
      { method, path, fullPath, query, headers, body: await bodyOf(ctx) },
      simulator,
    );
    if (call) await answerCall(ctx, simulator, call);
  });

  const app = new Koa();
  // Callers hang up on purpose here, and Koa would print each one.
  app.silent = true;
  return app.use(guard).use(router.routes());
}

function argumentsIn(body: string): unknown[] {
  try {
    return z.array(z.unknown()).parse(JSON.parse(body || '[]'));
  } catch {
    throw new Rejected('invalid', 'The body must be a JSON array of arguments');
  }
}

/** The sandbox has no sign-in, so a page from elsewhere in the user's browser must not be able to drive it. */
async function guard(ctx: Context, next: Koa.Next): Promise<void> {
  const origin = ctx.get('Origin');
  if (!isLoopbackUrl(`http://${ctx.get('Host')}`) || (origin && !isLoopbackUrl(origin))) {
    ctx.status = 403;
    ctx.body = 'The sandbox answers only on loopback.';
    return;
  }
  try {
    await next();
  } catch (error) {
    ctx.status = error instanceof Rejected ? (error.kind === 'notFound' ? 404 : 400) : 500;
    ctx.type = 'text';
    ctx.body = error instanceof Error ? error.message : String(error);
  }
}
