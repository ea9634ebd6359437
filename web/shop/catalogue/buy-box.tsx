import { Anchor, Button, Group, Radio, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import { Link, useLocation } from 'wouter';
import { formatMoney } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { randomKey } from '../../shared/request.js';
import { textOf } from '../../shared/value-text.js';
import type { Reply } from '../api.js';
import { addToCart, type CartLine, directPurchase } from '../cart/cart.js';
import { useOrderForm } from '../forms/order-form.js';
import { Choice } from '../parts/choice.js';
import { Fact, Price } from '../parts/facts.js';
import { Form } from '../parts/form.js';
import { Quantity } from '../parts/quantity.js';

export type Product = Reply<'GET /products/:slug'>;

function describeStock(stock: number | null): string {
  if (stock === 0) return t('Sold out', '已售罄');
  return stock === null || stock > 20 ? t('In stock', '库存充足') : t(`${stock} left`, `仅剩 ${stock} 件`);
}

export function BuyBox({ product }: { product: Product }) {
  const [, navigate] = useLocation();
  const [skuId, setSkuId] = useState<number>();
  const [wanted, setWanted] = useState(1);
  const [wasAdded, setAdded] = useState<boolean>();
  const fields = product.manual_form_schema?.fields ?? [];
  const form = useOrderForm(fields);

  const { skus } = product;
  const sku = skus.find(({ id }) => id === skuId) ?? skus.find(({ stock }) => stock !== 0) ?? skus[0];
  if (!sku) return null;

  const isSoldOut = sku.stock === 0;
  const quantity = Math.max(1, Math.min(wanted, sku.stock ?? wanted));
  const tier = sku.tiers.findLast(({ min_quantity }) => min_quantity <= quantity);

  const withLine = (use: (line: CartLine) => void) => {
    const answers = form.check();
    const { slug, title } = product;
    if (answers) use({ id: randomKey(), slug, title, sku_id: sku.id, quantity, fields, answers });
  };

  function buyNow(line: CartLine) {
    directPurchase.set([line]);
    navigate('/checkout');
  }

  return (
    <Form noValidate onSubmit={() => withLine(buyNow)}>
      <Group align="baseline" gap="xs">
        <Price amount={tier?.unit_price ?? sku.price} fz={30} />
        {(tier || sku.original_price) && (
          <Text component="s" c="dimmed">
            {formatMoney(sku.original_price ?? sku.price)}
          </Text>
        )}
        <Text size="sm" c="dimmed" ml="auto">
          {describeStock(sku.stock)}
        </Text>
      </Group>

      {skus.length > 1 && (
        <Radio.Group label={t('Option', '规格')} value={String(sku.id)} onChange={(id) => setSkuId(Number(id))}>
          <Stack gap="xs" mt={4}>
            {skus.map(({ id, spec_values, sku_code, price, stock }) => (
              <Choice
                key={id}
                value={String(id)}
                label={textOf(spec_values) || sku_code}
                note={stock === 0 && describeStock(stock)}
                aside={<Price amount={price} size="sm" />}
                disabled={stock === 0}
              />
            ))}
          </Stack>
        </Radio.Group>
      )}

      {sku.tiers.length > 0 && (
        <div className="well">
          {sku.tiers.map(({ min_quantity, unit_price }) => (
            <Fact key={min_quantity} label={t(`${min_quantity} or more, each`, `满 ${min_quantity} 件，每件`)}>
              <Price amount={unit_price} size="sm" />
            </Fact>
          ))}
        </div>
      )}

      {form.inputs}

      <Group justify="space-between">
        <Text fw={500}>{t('Quantity', '数量')}</Text>
        <Quantity value={quantity} stock={sku.stock} onChange={setWanted} />
      </Group>

      <Group className="pair" gap="sm">
        <Button variant="default" disabled={isSoldOut} onClick={() => withLine((line) => setAdded(addToCart(line)))}>
          {t('Add to cart', '加入购物车')}
        </Button>
        <Button type="submit" disabled={isSoldOut}>
          {t('Buy now', '立即购买')}
        </Button>
      </Group>

      {wasAdded !== undefined && (
        <Text role="status" size="sm" ta="center">
          {wasAdded ? t('Added. ', '已加入。') : t('Your cart is full. ', '购物车已满。')}
          <Anchor component={Link} href="/cart" inherit fw={600}>
            {t('Go to the cart', '去购物车结算')}
          </Anchor>
        </Text>
      )}
    </Form>
  );
}
