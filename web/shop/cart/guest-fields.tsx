import { TextInput } from '@mantine/core';
import { t } from '../../shared/language.js';
import { useText } from '../parts/form.js';

/** What a guest may leave at checkout, to get back to the order without its link. */
export function useGuestFields(sendsMail: boolean | undefined) {
  const email = useText();
  const password = useText();

  const fields = (
    <>
      <TextInput
        type="email"
        label={t('Email (optional)', '邮箱（选填）')}
        description={
          sendsMail
            ? t('We also send your goods there', '发货内容会同时发送到该邮箱')
            : t('With an order password, it finds your order again', '配合查单密码，可随时找回订单')
        }
        autoComplete="email"
        {...email}
      />
      {email.value && (
        <TextInput
          type="password"
          label={t('Order password (optional)', '查单密码（选填）')}
          description={t(
            'Finds this order on any device. At least 6 characters.',
            '可在任何设备上查单，至少 6 个字符。',
          )}
          minLength={6}
          autoComplete="new-password"
          {...password}
        />
      )}
    </>
  );

  const given = { email: email.value || undefined, order_password: (email.value && password.value) || undefined };
  return { fields, given };
}
