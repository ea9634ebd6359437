import { defineSearchAttributeKey } from '@temporalio/common';
import {
  defineQuery,
  getCurrentDetails,
  setCurrentDetails,
  setHandler,
  sleep,
  upsertSearchAttributes,
  workflowInfo,
} from '@temporalio/workflow';
import { asPlainText, shortened } from './ui-text.js';

export const ORDER_NUMBER = defineSearchAttributeKey('OrderNumber', 'KEYWORD');
export const COUNTERPARTY = defineSearchAttributeKey('Counterparty', 'KEYWORD');
const STAGE = defineSearchAttributeKey('Stage', 'KEYWORD');

export interface Status {
  stage: string;
  details: string;
}

const statusQuery = defineQuery<Status>('status');

export interface Progress {
  /** Call it before a wait. `stage` is a short word to search by; `details` is a sentence for operators, which also labels the wait's timer. */
  show(stage: string, details: string, counterparty?: string | null): void;
  /** For an ending, or a wait that is usually brief: a workflow with no `Stage` yet is spared the cost of setting one. */
  note(stage: string, details: string, counterparty?: string | null): void;
  /** For a wait that leaves the stage as it is. */
  explain(details: string): void;
}

/** Tells the Temporal UI, and the `status` query, where a workflow stands. */
export function trackProgress(): Progress {
  let status: Status = { stage: 'starting', details: 'Loading the facts' };
  setHandler(statusQuery, () => status);

  function describe(stage: string, details: string): void {
    status = { stage, details };

    // A run that continues another has no summary of its own, but inherits the memo.
    const { continuedFromExecutionRunId, memo } = workflowInfo();
    const label = continuedFromExecutionRunId && memo?.label ? `\n\n${memo.label}` : '';
    setCurrentDetails(asPlainText(details) + label);
  }

  function show(stage: string, details: string, counterparty?: string | null): void {
    describe(stage, details);
    const changes = [
      { key: STAGE, value: stage },
      { key: COUNTERPARTY, value: counterparty },
    ].flatMap(({ key, value }) =>
      value && workflowInfo().typedSearchAttributes.get(key) !== value ? [{ key, value }] : [],
    );
    if (changes.length > 0) upsertSearchAttributes(changes);
  }

  return {
    show,
    explain: (details) => describe(status.stage, details),
    note(stage, details, counterparty) {
      if (workflowInfo().typedSearchAttributes.get(STAGE)) show(stage, details, counterparty);
      else describe(stage, details);
    },
  };
}

/** Labels a timer with what was last shown, so that the timeline says why the workflow waited. */
export function reasonForWait(): { summary: string } {
  return { summary: shortened(getCurrentDetails().replace(/\n.*/s, '')) };
}

/** A wait that no signal ends. Show its reason first. */
export function sleepAsShown(waitMs: number): Promise<void> {
  return sleep(waitMs, reasonForWait());
}
