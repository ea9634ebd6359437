import { readdirSync, readFileSync } from 'node:fs';
import { historyFromJSON } from '@temporalio/common/proto-utils';
import { Worker } from '@temporalio/worker';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { loadWorkflowBundle } from '../../worker/bundle.js';
import { installRuntime } from '../../worker/runtime.js';
import { textOfHistory } from '../support/history.js';

const FOLDER = new URL('../fixtures/histories/', import.meta.url);

const recorded = readdirSync(FOLDER).map((workflowId) => ({
  workflowId,
  history: JSON.parse(readFileSync(new URL(workflowId, FOLDER), 'utf8')),
}));

async function failuresOnReplay(histories) {
  const failures = [];
  for await (const { workflowId, error } of Worker.runReplayHistories(
    { workflowBundle: await loadWorkflowBundle() },
    histories,
  )) {
    if (error) failures.push(`${workflowId}: ${error.message}`);
  }
  return failures;
}

installRuntime(pino({ level: 'silent' }));

test("recorded histories replay on today's workflows", async () => {
  expect(recorded.length).toBeGreaterThan(5);
  expect(await failuresOnReplay(recorded)).toEqual([]);
});

test('a history that another workflow made does not replay', async () => {
  const { history } = structuredClone(recorded.find(({ workflowId }) => workflowId.startsWith('procurement')));
  history.events[0].workflowExecutionStartedEventAttributes.workflowType.name = 'sweep';
  expect(await failuresOnReplay([{ workflowId: 'altered', history }])).toHaveLength(1);
});

test('recorded histories hold no card', () => {
  for (const { history } of recorded) expect(textOfHistory(historyFromJSON(history))).not.toMatch(/CARD-|SECRET-/);
});
