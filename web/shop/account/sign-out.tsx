import { Button } from '@mantine/core';
import { t } from '../../shared/language.js';
import { useAction } from '../../shared/use-action.js';
import { api } from '../api.js';
import { cart } from '../cart/cart.js';
import { forgetVisit } from '../stored.js';

export function SignOut() {
  const signOut = useAction(async () => {
    await api.call('POST /sign-out');
    // The next person at this device must find nothing: no form answers, and no cards in the page's memory.
    cart.set([]);
    forgetVisit();
    location.assign('/');
  });

  return (
    <Button variant="default" size="xs" loading={signOut.busy} onClick={() => signOut.run()}>
      {signOut.error ? t('Not signed out. Try again', '退出失败，请重试') : t('Sign out', '退出登录')}
    </Button>
  );
}
