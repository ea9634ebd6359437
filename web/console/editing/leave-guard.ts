import { useEffect } from 'react';
import { t } from '../../shared/language.js';

/** Asks before a link, the Back button or closing the tab throws edits away. */
export function useLeaveGuard(hasEdits: boolean): void {
  useEffect(() => {
    if (!hasEdits) return;

    const here = location.href;
    const mayLeave = () => confirm(t('Your changes are not saved. Leave anyway?', '修改尚未保存，确定要离开吗？'));
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true };

    // Every move within the console ends in this call, whether by a link or by code.
    const { pushState } = history;
    history.pushState = (...move) => {
      if (mayLeave()) pushState.apply(history, move);
    };

    // Back cannot be refused, only undone before the router hears of it.
    function undoUnlessConfirmed(event: Event) {
      if (location.href.split('#')[0] === here.split('#')[0] || mayLeave()) return;
      event.stopImmediatePropagation();
      pushState.call(history, null, '', here);
    }
    addEventListener('popstate', undoUnlessConfirmed, options);
    addEventListener('beforeunload', (event) => event.preventDefault(), options);

    return () => {
      listening.abort();
      history.pushState = pushState;
    };
  }, [hasEdits]);
}
