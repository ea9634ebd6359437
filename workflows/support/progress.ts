import { defineSearchAttributeKey } from '@temporalio/common';
import { defineQuery, setCurrentDetails, setHandler, upsertSearchAttributes, workflowInfo } from '@temporalio/workflow';

export const ORDER_NUMBER = defineSearchAttributeKey('OrderNumber', 'KEYWORD');
export const COUNTERPARTY = defineSearchAttributeKey('Counterparty', 'KEYWORD');
const STAGE = defineSearchAttributeKey('Stage', 'KEYWORD');

export interface Status {
  stage: string;
  details: string;
}

const statusQuery = defineQuery<Status>('status');

export interface Progress {
  /** Call it before a wait. `stage` is a short word to search by; `details` is a sentence for operators. */
  show(stage: string, details: string, counterparty?: string | null): void;
  /** For an ending, or a wait that is usually brief: a workflow with no `Stage` yet is spared the cost of setting one. */
  note(stage: string, details: string, counterparty?: string | null): void;
}

/** Tells the Temporal UI, and the `status` query, where a workflow stands. */
export function trackProgress(): Progress {
  let status: Status = { stage: 'starting', details: 'Loading the facts' };
  setHandler(statusQuery, () => status);

  function describe(stage: string, details: string): void {
    status = { stage, details };
    // The UI reads Markdown, and details may quote a counterparty.
    setCurrentDetails(details.replace(/[\\`*_[\]<>!#|]/g, '\\$&'));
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
    note(stage, details, counterparty) {
      if (workflowInfo().typedSearchAttributes.get(STAGE)) show(stage, details, counterparty);
      else describe(stage, details);
    },
  };
}
