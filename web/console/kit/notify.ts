import { notifications } from '@mantine/notifications';
import { explainError } from '../../shared/error-text.js';
import { t } from '../../shared/language.js';

const closeButtonProps = () => ({ 'aria-label': t('Dismiss message', '关闭提示') });

export function notifyDone(message = t('Done', '已完成')): void {
  notifications.show({ message, withBorder: true, closeButtonProps: closeButtonProps() });
}

export function notifyFailure(error: unknown): void {
  const { headline, cause } = explainError(error);
  notifications.show({
    color: 'red',
    title: headline,
    message: cause,
    autoClose: 12_000,
    withBorder: true,
    closeButtonProps: closeButtonProps(),
  });
}
