import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from 'koa';
import { type Call, type Message, Rejected } from './dialect.js';
import { lieBeingTold, takeLie } from './lies.js';
import type { Simulator } from './simulator.js';
import type { ReplyFault } from './types.js';

const HTML_PAGE = '<!doctype html><title>Just a moment</title><p>Checking your browser.';

/** Answers one API call, with whatever fault is in force for it. */
export async function answerCall(ctx: Context, simulator: Simulator, call: Call): Promise<void> {
  const { operation, reference } = call;
  simulator.log(simulator.calls, { operation, merchant: call.merchant?.name, reference });
  const fault = takeFault(simulator, call);
  if (fault?.fault === 'unavailable') {
    return send(ctx, simulator, { status: 503, body: '{"message":"Service unavailable"}' });
  }

  const lie = takeLie(simulator.faults.lies, { in: operation, reference, merchant: call.merchant?.name });
  const reply = await lieBeingTold.run(lie, () => act(simulator, call, fault));
  if (['create', 'close', 'payout', 'sign', 'collect'].includes(operation)) simulator.save();

  switch (fault?.fault) {
    case 'delay':
      await sleep(fault.delayMs ?? 1000, undefined, { ref: false });
      return send(ctx, simulator, reply);
    case 'hang':
    case 'drop':
      ctx.respond = false;
      if (fault.fault === 'drop') ctx.req.socket.destroy();
      else if (!ctx.res.closed) await once(ctx.res, 'close');
      return;
    case 'html':
      return send(ctx, simulator, { headers: { 'Content-Type': 'text/html' }, body: HTML_PAGE });
    case 'error500':
      return send(ctx, simulator, { status: 500, body: '{"code":500,"message":"Internal server error"}' });
    default:
      return send(ctx, simulator, reply);
  }
}

function takeFault({ faults }: Simulator, call: Call): ReplyFault | undefined {
  const fault = faults.replies?.find(
    ({ operation, times, reference, merchant }) =>
      operation === call.operation &&
      times !== 0 &&
      (!reference || reference === call.reference) &&
      (!merchant || merchant === call.merchant?.name),
  );
  if (fault?.times) fault.times--;
  return fault;
}

async function act(simulator: Simulator, call: Call, fault: ReplyFault | undefined): Promise<Message> {
  try {
    if (fault?.fault === 'notFound') throw new Rejected('notFound', 'Order not found');
    if (fault?.fault === 'refuse') throw new Rejected('refuse', 'The request was refused');
    return await call.answer();
  } catch (error) {
    if (error instanceof Rejected) return simulator.dialect.rejection(error, call, simulator);
    throw error;
  }
}

function send(ctx: Context, simulator: Simulator, { status = 200, headers, body }: Message): void {
  ctx.status = status;
  ctx.set({ 'Content-Type': 'application/json', Date: simulator.now().toUTCString(), ...headers });
  ctx.body = body;
}
