import { Anchor, Button, Group, Radio, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import { Link, useLocation } from 'wouter';
import { type Phrase, t } from '../../shared/language.js';
import { randomKey } from '../../shared/request.js';
import { textOf } from '../../shared/value-text.js';
import { signInPath, useMember } from '../account/member.js';
import type { Reply } from '../api.js';
import { addToCart, type CartLine, cart, directPurchase, MAX_QUANTITY } from '../cart/cart.js';
import { useOrderForm } from '../forms/order-form.js';
import { Choice } from '../parts/choice.js';
import { Fact, Price } from '../parts/facts.js';
import { Form } from '../parts/form.js';
import { Quantity } from '../parts/quantity.js';
import { Prices } from './prices.js';
import { Stock } from './stock.js';

export type Product = Reply<'GET /products/:slug'>;
type Sku = Product['skus'][number];

const CART_OUTCOMES: Record<'added' | 'full' | 'enough', Phrase> = {
  added: ['Added. ', '已加入。'],
  full: ['Your cart is full. ', '购物车已满。'],
  enough: [
    'With what is in your cart, that is more than one order may have. ',
    '加上购物车中已有的，已超过可购买的数量。',
  ],
};

/** The codes that stand in for a missing name mean nothing to a buyer. */
function nameOf({ spec_values, sku_code }: Sku, index: number): string {
  const name = [textOf(spec_values), sku_code].find((text) => text && !/^(DEFAULT|SKU-\d+)$/i.test(text));
  return name ?? (index === 0 ? t('Standard', '标准版') : t(`Option ${index + 1}`, `规格 ${index + 1}`));
}

export function BuyBox({ product }: { product: Product }) {
  const [, navigate] = useLocation();
  const { member } = useMember();
  const [skuId, setSkuId] = useState<number>();
  const [wanted, setWanted] = useState(1);
  const [outcome, setOutcome] = useState<keyof typeof CART_OUTCOMES>();
  const fields = product.manual_form_schema?.fields ?? [];
  const form = useOrderForm(fields);

  const { skus, slug, title, min_quantity: least } = product;
  const stockOf = ({ stock }: Sku) => (stock !== null && stock < least ? 0 : stock);
  const sku = skus.find(({ id }) => id === skuId) ?? skus.find((one) => stockOf(one) !== 0) ?? skus[0];
  if (!sku) return null;

  const isSoldOut = stockOf(sku) === 0;
  const limit = product.max_quantity ?? MAX_QUANTITY;
  const most = sku.is_reusable ? least : Math.min(limit, sku.stock ?? limit);
  const quantity = Math.max(least, Math.min(wanted, most));
  const price = sku.tiers.findLast(({ min_quantity }) => min_quantity <= quantity)?.unit_price ?? sku.price;
  const usual = sku.original_price ?? sku.price;
  const tiers = sku.tiers.filter(({ min_quantity }) => !sku.is_reusable && min_quantity <= limit);

  const withLine = (use: (line: CartLine) => void) => {
    const answers = form.check();
    if (answers) use({ id: randomKey(), slug, title, sku_id: sku.id, quantity, fields, answers });
  };

  const add = (line: CartLine) => {
    const siblings = cart.get().filter((other) => other.slug === slug);
    const isRepeat = sku.is_reusable && siblings.some(({ sku_id }) => sku_id === sku.id);
    if (isRepeat || siblings.reduce((units, other) => units + other.quantity, quantity) > limit) setOutcome('enough');
    else setOutcome(addToCart(line) ? 'added' : 'full');
  };

  function buyNow(line: CartLine) {
    directPurchase.set([line]);
    navigate('/checkout');
  }

  const mustSignIn = product.is_members_only && !member;
  return (
    <Form noValidate onSubmit={() => mustSignIn || withLine(buyNow)}>
      <Group align="baseline" justify="space-between" gap="xs">
        <Prices price={price} usual={usual === price ? null : usual} fontSize={32} />
        <Stock units={stockOf(sku)} />
      </Group>

      {skus.length > 1 && (
        <Radio.Group label={t('Option', '规格')} value={String(sku.id)} onChange={(id) => setSkuId(Number(id))}>
          <Stack gap="xs" mt={4}>
            {skus.map((one, index) => (
              <Choice
                key={one.id}
                value={String(one.id)}
                label={nameOf(one, index)}
                note={stockOf(one) === 0 && <Stock units={0} />}
                aside={<Price amount={one.price} size="sm" />}
                disabled={stockOf(one) === 0}
              />
            ))}
          </Stack>
        </Radio.Group>
      )}

      {tiers.length > 0 && (
        <div className="well">
          {tiers.map(({ min_quantity, unit_price }) => (
            <Fact key={min_quantity} label={t(`${min_quantity} or more, each`, `满 ${min_quantity} 件，每件`)}>
              <Price amount={unit_price} size="sm" />
            </Fact>
          ))}
        </div>
      )}

      {form.inputs}

      {(!sku.is_reusable || least > 1) && (
        <Group justify="space-between" wrap="nowrap">
          <div>
            <Text fw={500}>{t('Quantity', '数量')}</Text>
            <Text size="xs" c="dimmed">
              {describeLimits(product)}
            </Text>
          </div>
          <Quantity value={quantity} least={least} stock={most} onChange={setWanted} />
        </Group>
      )}

      {mustSignIn ? (
        <Button component={Link} href={signInPath()}>
          {t('Members only: sign in to buy', '会员专享，登录后购买')}
        </Button>
      ) : (
        <Group className="pair" gap="sm">
          <Button variant="default" disabled={isSoldOut} onClick={() => withLine(add)}>
            {t('Add to cart', '加入购物车')}
          </Button>
          <Button type="submit" disabled={isSoldOut}>
            {t('Buy now', '立即购买')}
          </Button>
        </Group>
      )}

      {outcome && (
        <Text role="status" size="sm" ta="center">
          {t(...CART_OUTCOMES[outcome])}
          <Anchor component={Link} href="/cart" inherit fw={600}>
            {t('Go to the cart', '去购物车结算')}
          </Anchor>
        </Text>
      )}
    </Form>
  );
}

function describeLimits({ min_quantity: least, max_quantity: most }: Product): string {
  const limits = [
    least > 1 && t(`At least ${least}`, `${least} 件起购`),
    most && t(`At most ${most}`, `每单限购 ${most} 件`),
  ];
  return limits.filter(Boolean).join(' · ');
}
