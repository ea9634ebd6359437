import { writeFile } from 'node:fs/promises';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { expect } from 'vitest';
import { eventually } from './site.js';

/** All the text in a history, with its payloads decoded. */
export function textOfHistory(value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  if (typeof value === 'object' && value !== null) return Object.values(value).map(textOfHistory).join(' ');
  return String(value);
}

/**
 * Waits for a workflow to end, and checks that its history holds none of `secrets` and says why it waited.
 * With `RECORD_HISTORIES=1` it also
 * keeps the history as `name` for the replay test, unless one of that name is kept already.
 */
export async function expectDiscreetHistory(shop, workflowId, secrets, name?) {
  const handle = shop.temporal.workflow.getHandle(workflowId);
  await eventually(async () => expect((await handle.describe()).status.name).toBe('COMPLETED'));

  const history = await handle.fetchHistory();
  const text = textOfHistory(history);
  expect(text).toContain(workflowId.slice(workflowId.indexOf('-') + 1));
  for (const { timerStartedEventAttributes: isTimer, userMetadata } of history.events) {
    if (isTimer) expect(textOfHistory(userMetadata?.summary?.data ?? '')).toMatch(/\w \w/);
  }
  for (const secret of secrets) expect(text).not.toContain(secret);

  if (name && process.env.RECORD_HISTORIES) {
    const json = historyToJSON(history).replace(/"identity": ".*"/g, '"identity": "worker"');
    const file = new URL(`../fixtures/histories/${name}.json`, import.meta.url);
    await writeFile(file, JSON.stringify(JSON.parse(json)), { flag: 'wx' }).catch((error) => {
      if (error.code !== 'EEXIST') throw error;
    });
  }
}
