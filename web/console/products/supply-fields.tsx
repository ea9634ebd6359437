import { NativeSelect } from '@mantine/core';
import { type Phrase, t } from '../../shared/language.js';
import { numberOrNull, SecretField, WholeField } from '../kit/fields.js';
import { wordFor } from '../kit/words.js';
import { SUPPLIES } from '../orders/words.js';
import type { Sku } from './words.js';

type Supply = Sku['supply'];

export const SUPPLY_HINTS: Record<Supply, Phrase> = {
  cards: ['Each buyer gets cards that you import.', '每位买家获得你导入的卡密。'],
  text: ['Every buyer gets the same text, such as a link.', '每位买家获得相同的内容，例如一个链接。'],
  manual: ['You deliver each order yourself.', '每个订单由你亲自发货。'],
  supplier: ['Its stock and goods come from its sources.', '库存和货品来自货源。'],
};

export const supplyValues = (supply: Supply, stock?: number | null) => ({
  supply,
  stock: String(stock ?? ''),
  text: '',
});

type Values = ReturnType<typeof supplyValues>;

export const supplyBody = ({ supply, stock, text }: Values) => ({
  supply,
  stock: supply === 'manual' ? numberOrNull(stock) : undefined,
  text: (supply === 'text' && text) || undefined,
});

interface SupplyFieldsProps {
  supplies: Supply[];
  hasText?: boolean;
  value: Values;
  onChange(values: Values): void;
}

export function SupplyFields({ supplies, hasText, value, onChange }: SupplyFieldsProps) {
  const input = (name: keyof Values) => ({
    value: value[name],
    onChange: (event: { target: { value: string } }) => onChange({ ...value, [name]: event.target.value }),
  });

  return (
    <>
      {supplies.length > 1 && (
        <NativeSelect
          label={t('Supply', '发货方式')}
          data={supplies.map((supply) => ({ value: supply, label: wordFor(SUPPLIES, supply) }))}
          {...input('supply')}
        />
      )}
      {value.supply === 'manual' && (
        <WholeField label={t('Stock', '库存')} placeholder={t('Unlimited', '不限')} min={0} {...input('stock')} />
      )}
      {value.supply === 'text' && (
        <div className="whole-row">
          {' '}
          <SecretField
            label={t('What every buyer gets', '发货内容')}
            required
            multiline
            isSet={hasText}
            {...input('text')}
          />
        </div>
      )}
    </>
  );
}
