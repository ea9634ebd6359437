import { Group, Paper, Text } from '@mantine/core';
import { Link } from 'wouter';
import { formatTime } from '../../shared/format.js';
import { Price, Status } from '../parts/facts.js';
import { PAYMENT_LOOKS, type Payment, paymentPath, paysWith } from './payment.js';

export function PaymentRows({ payments, token }: { payments: Payment[]; token?: string }) {
  return payments.map((payment) => (
    <Paper key={payment.reference} component={Link} href={paymentPath(payment, token)} className="plain-link" p="md">
      <Group justify="space-between" wrap="nowrap">
        <div>
          <Price amount={payment.due} currency={payment.currency} />
          <Text size="xs" c="dimmed">
            {paysWith(payment)} · {formatTime(payment.created_at)}
          </Text>
        </div>
        <Status look={PAYMENT_LOOKS[payment.status]} />
      </Group>
    </Paper>
  ));
}
