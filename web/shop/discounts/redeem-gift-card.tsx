import { Alert, Button, Group, Paper, TextInput } from '@mantine/core';
import { useState } from 'react';
import { formatPrice } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { useAction } from '../../shared/use-action.js';
import { api, useSite } from '../api.js';
import { Form } from '../parts/form.js';
import { Refused } from '../parts/refused.js';

export function RedeemGiftCard() {
  const [code, setCode] = useState('');
  const redeem = useAction(
    () => api.call('POST /gift-cards/redeem', { body: { code } }),
    () => setCode(''),
  );
  const amount = formatPrice(redeem.result?.amount, useSite()?.currency);

  return (
    <Paper>
      <Form onSubmit={() => redeem.run()}>
        <Group align="flex-end" wrap="nowrap" gap="xs">
          <TextInput
            label={t('Gift card', '礼品卡')}
            placeholder={t('Its code', '输入兑换码')}
            flex={1}
            autoComplete="off"
            autoCapitalize="characters"
            spellCheck={false}
            value={code}
            onChange={(event) => setCode(event.target.value)}
          />
          <Button type="submit" variant="light" loading={redeem.busy} disabled={!code.trim()}>
            {t('Redeem', '兑换')}
          </Button>
        </Group>
        <Refused error={redeem.error} />
        {redeem.result && <Alert color="teal">{t(`${amount} is in your wallet.`, `${amount} 已存入钱包。`)}</Alert>}
      </Form>
    </Paper>
  );
}
