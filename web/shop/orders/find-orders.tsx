import { Alert, Button, Paper, Text, TextInput, Title } from '@mantine/core';
import { language, t } from '../../shared/language.js';
import { useAction } from '../../shared/use-action.js';
import { api } from '../api.js';
import { Form, useText } from '../parts/form.js';
import { Refused } from '../parts/refused.js';
import { OrderRow } from './order-row.js';

/** For a guest at another browser than the one they ordered in. */
export function FindOrders() {
  const sendsMail = api.useRead('GET /checkout').data?.sends_mail;
  const email = useText();
  const password = useText();

  const find = useAction(() =>
    api.call('POST /guest-orders/find', { body: { email: email.value.trim(), order_password: password.value } }),
  );
  const mail = useAction(() =>
    api.call('POST /guest-orders/mail', {
      body: { email: email.value.trim(), language: language() === 'en' ? 'en' : 'zh' },
    }),
  );

  function instead(wanted: typeof find | typeof mail) {
    find.reset();
    mail.reset();
    wanted.run();
  }

  return (
    <>
      <Paper>
        <Form onSubmit={() => instead(find)}>
          <Title order={2} size="h5">
            {t('Find orders made elsewhere', '查找其他设备上的订单')}
          </Title>
          <TextInput type="email" label={t('Email', '下单邮箱')} required autoComplete="email" {...email} />
          <TextInput
            type="password"
            label={t('Order password', '查单密码')}
            description={t('The one that you chose at checkout', '下单时设置的密码')}
            required
            autoComplete="off"
            {...password}
          />
          <Refused error={find.error ?? mail.error} />
          {mail.result && (
            <Alert color="teal">
              {t(
                'If that address has orders here, their links are on their way to it.',
                '如果该邮箱在本店下过单，订单链接将发送到该邮箱，请查收。',
              )}
            </Alert>
          )}
          <Button type="submit" loading={find.busy}>
            {t('Find my orders', '查询订单')}
          </Button>
          {sendsMail && (
            <Button variant="default" loading={mail.busy} disabled={!email.value} onClick={() => instead(mail)}>
              {t('No password? Mail me the links', '没有密码？把链接发到邮箱')}
            </Button>
          )}
          {sendsMail === false && (
            <Text size="sm" c="dimmed" ta="center">
              {t('With no password, ask the shop for your link.', '没有查单密码？请联系店铺索取订单链接。')}
            </Text>
          )}
        </Form>
      </Paper>
      {find.result?.items.map((order) => (
        <OrderRow key={order.order_no} order={order} />
      ))}
    </>
  );
}
