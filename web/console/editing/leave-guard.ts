import { useEffect } from 'react';
import { t } from '../../shared/language.js';

/** The address of the form that has unsaved edits, if there is one. */
let guarded: string | undefined;

export const hasUnsavedEdits = () => guarded !== undefined;

const address = () => location.pathname + location.search;
const mayLeave = () => confirm(t('Your changes are not saved. Leave anyway?', '修改尚未保存，确定要离开吗？'));

// Every move within the console ends in this call, whether by a link or by code.
const pushState = history.pushState.bind(history);
history.pushState = (...move) => {
  if (!guarded || mayLeave()) pushState(...move);
};

// Back cannot be refused, only undone. This listens from the start, so that it hears before the router does.
addEventListener('popstate', (event) => {
  if (!guarded || guarded === address() || mayLeave()) return;
  event.stopImmediatePropagation();
  pushState(null, '', guarded);
});

addEventListener('beforeunload', (event) => guarded && event.preventDefault());

/** Asks before a link, the Back button or closing the tab throws edits away. */
export function useLeaveGuard(hasEdits: boolean): void {
  useEffect(() => {
    if (!hasEdits) return;
    guarded = address();
    return () => {
      guarded = undefined;
    };
  }, [hasEdits]);
}
