import { type Client, WorkflowExecutionAlreadyStartedError } from '@temporalio/client';
import { type Selectable, sql } from 'kysely';
import { labelWorkflow } from '../activities/oversight/overview/workflow-labels.js';
import { messageOf } from '../activities/platform/common/errors.js';
import type { Trx } from '../activities/platform/db/database.js';
import { type OutboxTables, workflowIdOf } from '../activities/platform/outbox/outbox.js';
import type { Site } from '../activities/platform/site.js';
import { COUNTERPARTY, ORDER_NUMBER } from '../workflows/support/progress.js';
import { asPlainText, shortened } from '../workflows/support/ui-text.js';
import { listenForOutbox } from './outbox-listener.js';

/** Small, so that few purchases are on their way when the gate first shows their supplier as crowded. */
const BATCH_SIZE = 8;

/** One batch in this time passes whatever the crowd, so that polls cannot keep purchases out for ever. */
const HOLD_BACK_MS = 5000;

const MAX_COPIES = 1000;
const SEND_TIMEOUT_MS = 10_000;

type Message = Selectable<OutboxTables['outbox']>;

/** Turns outbox rows into workflow starts and signals. Any number of copies may run. */
export function startRelay(site: Site, temporal: Client): { stop(): Promise<void> } {
  const listener = listenForOutbox(site);
  let isStopping = false;
  let unfilteredAt = 0;

  async function run(): Promise<void> {
    while (!isStopping) {
      const mayHoldBack = performance.now() - unfilteredAt < HOLD_BACK_MS;
      if (!mayHoldBack) unfilteredAt = performance.now();

      const sent = await relayBatch(site, temporal, mayHoldBack ? site.gate.crowded() : []).catch((error) => {
        site.log.warn({ reason: messageOf(error) }, 'the relay cannot read the outbox');
        return 0;
      });
      if (sent < BATCH_SIZE) await listener.nextWake();
    }
  }
  const running = run();

  return {
    async stop() {
      isStopping = true;
      listener.stop();
      await running;
    },
  };
}

/** The rows stay locked while they are sent, so a crash frees them at once. Sending one twice is harmless. */
function relayBatch(site: Site, temporal: Client, crowded: string[]): Promise<number> {
  return site.db.transaction().execute(async (trx) => {
    const messages = await dueMessages(trx)
      .selectAll()
      // A purchase that would only queue for its supplier waits here, where that costs nothing.
      .where(sql<boolean>`(signal is not null or (counterparty = any(${crowded})) is not true)`)
      // News for work under way goes before new work, or in a rush that work would time out and poll.
      .orderBy(sql`signal is null`)
      .orderBy('id')
      .limit(BATCH_SIZE)
      .execute();

    const sentIds: number[] = [];
    await Promise.all(
      (await withCopies(trx, messages)).map(async ({ message, ids }) => {
        const failure = await send(site, temporal, message).then(() => undefined, causeOf);
        if (failure === undefined) return void sentIds.push(...ids);

        const { workflow, key, order_no } = message;
        site.log.warn(
          { workflow, key, order_no, reason: failure },
          'Temporal did not take a message; it will be sent again',
        );
        await trx
          .updateTable('outbox')
          .set({
            attempts: message.attempts + 1,
            last_error: failure,
            available_at: sql`clock_timestamp() + least(attempts + 1, 30) * interval '500 ms'`,
          })
          .where(sql<boolean>`id = any(${ids})`)
          .execute();
      }),
    );

    if (sentIds.length > 0) await trx.deleteFrom('outbox').where(sql<boolean>`id = any(${sentIds})`).execute();
    return messages.length;
  });
}

/** Signals carry no facts, so one send does for every copy of a message that was committed before it. */
async function withCopies(trx: Trx, messages: Message[]) {
  const groups = new Map<string, { message: Message; ids: number[] }>();
  for (const message of messages) {
    const name = JSON.stringify([message.workflow, message.key, message.signal]);
    groups.set(name, groups.get(name) ?? { message, ids: [] });
    groups.get(name)?.ids.push(message.id);
  }

  for (const group of groups.values()) {
    if (group.ids.length === 1 || messages.length < BATCH_SIZE) continue;
    const { workflow, key, signal } = group.message;
    const copies = await dueMessages(trx)
      .select('id')
      .where((row) => row.and({ workflow, key, signal }))
      .limit(MAX_COPIES)
      .execute();
    group.ids.push(...copies.map(({ id }) => id));
  }
  return [...groups.values()];
}

function dueMessages(trx: Trx) {
  return trx.selectFrom('outbox').where('available_at', '<=', sql<Date>`clock_timestamp()`).forUpdate().skipLocked();
}

async function send(site: Site, temporal: Client, { workflow, key, signal, order_no, counterparty }: Message) {
  const options = {
    ...(await labelOptions(site, workflow, key)),
    workflowId: workflowIdOf(workflow, key),
    taskQueue: site.config.temporal.taskQueue,
    args: [key],
    typedSearchAttributes: [
      ...(order_no ? [{ key: ORDER_NUMBER, value: order_no }] : []),
      ...(counterparty ? [{ key: COUNTERPARTY, value: counterparty }] : []),
    ],
  };

  return temporal.withDeadline(Date.now() + SEND_TIMEOUT_MS, async () => {
    if (signal) return temporal.workflow.signalWithStart(workflow, { ...options, signal });

    // An eager start hands the first task straight to this worker, which `signalWithStart` cannot do.
    return temporal.workflow.start(workflow, { ...options, requestEagerStart: true }).catch((error) => {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    });
  });
}

/** A label is only for reading, so the work starts without one if need be. */
async function labelOptions(site: Site, workflow: string, key: string) {
  const label = await labelWorkflow(site, workflow, key).catch(() => undefined);
  if (!label) return {};

  const staticSummary = shortened(asPlainText(label.staticSummary));
  return { ...label, staticSummary, memo: { label: `${staticSummary}. ${label.staticDetails}` } };
}

function causeOf(error: unknown): string {
  return messageOf(error instanceof Error && error.cause ? error.cause : error);
}
