import { Anchor, Button, Group, Stack, Text } from '@mantine/core';
import { useEffect, useState } from 'react';
import { Link } from 'wouter';
import { localized, type Phrase, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { textOf } from '../../shared/value-text.js';
import { api, type Reply, useSite } from '../api.js';
import { useOrderForm } from '../forms/order-form.js';
import { type Answers, answerTo, type FormField, labelOf } from '../forms/rules.js';
import { beforeCoupon, describeGoods } from '../orders/goods.js';
import { Fact, Price } from '../parts/facts.js';
import { Quantity } from '../parts/quantity.js';
import type { CartLine } from './cart.js';

type Quoted = Reply<'POST /cart/quote'>['lines'][number];

interface Props {
  line: CartLine;
  quoted: Quoted | undefined;
  unitsLeftToHold: number;
  onChange(change: Partial<CartLine>): void;
  onRemove(): void;
}

export function CartLineView({ line, quoted, unitsLeftToHold, onChange, onRemove }: Props) {
  const [isEditing, setEditing] = useState(false);
  // The form may have changed since the line was added.
  const product = api.useRead('GET /products/:slug', { params: { slug: line.slug } }, { enabled: isEditing });
  const currency = useSite()?.currency;
  const goods = quoted?.goods;
  const answered = line.fields.filter((field) => answerTo(field, line.answers));

  // A second copy of the same text is of no use, though adding it twice asks for one.
  const copiesOffered = goods?.is_same_for_all ? goods.min_quantity : undefined;
  useEffect(() => {
    if (copiesOffered && line.quantity > copiesOffered) onChange({ quantity: copiesOffered });
  });

  function save(fields: FormField[], answers: Answers) {
    onChange({ fields, answers });
    setEditing(false);
  }

  return (
    <Stack gap="xs">
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <div>
          <Anchor component={Link} href={`/products/${encodeURIComponent(line.slug)}`} fw={600} c="inherit">
            {localized(goods?.title ?? line.title)}
          </Anchor>
          {goods && (
            <Text size="sm" c="dimmed">
              {describeGoods({ ...goods, quantity: quoted.quantity }, currency)}
            </Text>
          )}
        </div>
        {goods && <Price amount={beforeCoupon(goods)} />}
      </Group>

      {quoted?.problem && (
        <Text size="sm" c="var(--mantine-color-error)" role="alert">
          {problemText(quoted.problem, goods, unitsLeftToHold)}
        </Text>
      )}

      {isEditing && (
        <Loaded query={product}>
          {({ manual_form_schema: form }) => (
            <Editor fields={form?.fields ?? []} answers={line.answers} onSave={save} />
          )}
        </Loaded>
      )}
      {!isEditing && answered.length > 0 && (
        <div className="well">
          {answered.map((field) => (
            <Fact key={field.key} label={labelOf(field)}>
              {textOf(answerTo(field, line.answers))}
            </Fact>
          ))}
        </div>
      )}

      <Group gap={4}>
        <Quantity
          value={line.quantity}
          stock={copiesOffered ?? goods?.max_quantity}
          onChange={(quantity) => onChange({ quantity })}
        />
        <Group gap={0} ml="auto">
          {line.fields.length > 0 && !isEditing && (
            <Button variant="subtle" size="sm" px="xs" onClick={() => setEditing(true)}>
              {t('Edit', '修改')}
            </Button>
          )}
          <Button variant="subtle" color="gray" c="dimmed" size="sm" px="xs" onClick={onRemove}>
            {t('Remove', '移除')}
          </Button>
        </Group>
      </Group>
    </Stack>
  );
}

function problemText(
  problem: NonNullable<Quoted['problem']>,
  goods: Quoted['goods'] | undefined,
  mayHold: number,
): string {
  const [least, most] = [goods?.min_quantity, goods?.max_quantity];
  const words: Record<typeof problem, Phrase> = {
    unavailable: ['No longer on sale. Remove it to go on.', '该商品已下架，请移除后再结算。'],
    insufficient_stock: ['Not that many in stock. Choose fewer, or remove it.', '库存不足，请减少数量或移除。'],
    members_only: ['Only members can buy this. Sign in, or remove it.', '该商品仅限会员购买，请登录或移除。'],
    quantity_too_small: [`An order needs at least ${least} of this.`, `该商品每单至少购买 ${least} 件。`],
    quantity_too_large: [`An order may have at most ${most} of this.`, `该商品每单最多购买 ${most} 件。`],
    too_many_units_held: [
      `As a guest you can order ${mayHold} units just now. Choose fewer, or sign in and pay from a wallet.`,
      `游客当前最多可下单 ${mayHold} 件。请减少数量，或登录后用余额支付。`,
    ],
  };
  return t(...words[problem]);
}

function Editor(props: { fields: FormField[]; answers: Answers; onSave(fields: FormField[], answers: Answers): void }) {
  const form = useOrderForm(props.fields, props.answers);

  function save() {
    const answers = form.check();
    if (answers) props.onSave(props.fields, answers);
  }

  return (
    <Stack className="well">
      {form.inputs}
      <Button variant="light" onClick={save}>
        {t('Save', '保存')}
      </Button>
    </Stack>
  );
}
