import { localized, t } from '../../shared/language.js';
import { textOf } from '../../shared/value-text.js';
import { api } from '../api.js';
import { CaseAction, describeVerdict } from '../cases/case-action.js';
import { DialogButton, FormButton } from '../kit/buttons.js';
import { DecimalField, ReasonField } from '../kit/fields.js';
import { Actions, Section } from '../kit/page.js';
import { Status } from '../kit/status.js';
import { Facts, Money, To } from '../kit/values.js';
import { wordFor } from '../kit/words.js';
import { PROCUREMENT_STATUSES } from '../procurements/words.js';
import { DeliverButton, LineContent } from './deliver.js';
import { ReplaceButton } from './replace.js';
import { type Line, ORDER_STATUSES, type OrderDetails, SUPPLIES } from './words.js';

export function OrderLine({ line, order: { currency } }: { line: Line; order: OrderDetails }) {
  const title = `${localized(line.title)} × ${line.quantity}`;
  const isOpen = line.status === 'fulfilling';
  const isRefunded = Number(line.refunded_amount) > 0 && line.refunded_amount === line.amount;
  const specification = textOf(line.spec_values) || line.variant_code;

  const purchase = line.procurement_status && (
    <>
      <Status of={PROCUREMENT_STATUSES} value={line.procurement_status} />{' '}
      <To to={`/procurements/${line.procurement_id}`}>{t('Details', '详情')}</To>
    </>
  );

  return (
    <Section title={title} actions={<Status of={ORDER_STATUSES} value={line.status} />}>
      <Facts
        rows={[
          [t('Line', '子订单'), line.line_no],
          [t('Variant', '规格'), specification],
          [t('Supply', '发货方式'), <To to={`/products/${line.product_id}`}>{wordFor(SUPPLIES, line.supply)}</To>],
          [t('Purchase', '采购'), purchase],
          Number(line.promotion_discount) > 0 && [
            t('Promotion', '活动优惠'),
            <Money amount={line.promotion_discount} currency={currency} />,
          ],
          Number(line.coupon_discount) > 0 && [
            t('Coupon', '优惠码减免'),
            <Money amount={line.coupon_discount} currency={currency} />,
          ],
          [t('Amount', '金额'), <Money amount={line.amount} currency={currency} />],
          line.status === 'delivered' && [
            t('Cost', '成本'),
            line.cost && <Money amount={line.cost} currency={currency} />,
          ],
          Number(line.refunded_amount) > 0 && [
            t('Refunded', '已退款'),
            <Money amount={line.refunded_amount} currency={currency} />,
          ],
        ]}
      />
      <Actions>
        {isOpen && line.supply === 'manual' && <DeliverButton lineId={line.id} about={title} />}
        <DialogButton label={t('Show contents', '查看内容')} title={title} size="lg">
          {() => <LineContent lineId={line.id} />}
        </DialogButton>
        {line.status === 'delivered' && line.supply !== 'supplier' && !isRefunded && (
          <ReplaceButton line={line} about={title} />
        )}
        {isOpen && <CaseAction name="cancel" path={`/lines/${line.id}/cancel`} about={title} />}
        {line.status === 'delivered' && line.refunded_amount !== line.amount && (
          <RefundButton line={line} about={title} currency={currency} />
        )}
      </Actions>
    </Section>
  );
}

function RefundButton({ line, about, currency }: { line: Line; about: string; currency: string }) {
  return (
    <FormButton
      danger
      label={t('Refund', '退款')}
      about={about}
      explanation={t(
        "The money goes to the buyer's wallet, and they keep the goods.",
        '款项退回买家钱包，已发出的商品不会收回。',
      )}
      initial={{ amount: '', reason: '' }}
      fields={(form) => (
        <>
          <DecimalField
            label={t('Amount', '金额')}
            placeholder={t('All that is left', '留空则退还剩余全部')}
            unit={currency}
            data-autofocus
            {...form.getInputProps('amount')}
          />
          <ReasonField {...form.getInputProps('reason')} />
        </>
      )}
      act={({ amount, reason }, idempotency_key) =>
        api.call('POST /lines/:id/refund', {
          params: { id: line.id },
          body: { amount: amount || undefined, reason, idempotency_key },
        })
      }
      doneMessage={describeVerdict}
    />
  );
}
