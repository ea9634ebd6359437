import { MultiSelect, Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { inSimplified, localized, t } from '../../shared/language.js';
import { api } from '../api.js';

export interface Product {
  id: number;
  title: Record<string, string>;
}

const optionOf = ({ id, title }: Product) => ({ value: String(id), label: localized(title) });

/** A shop may have thousands of products, so the server searches. Those already chosen stay among the options. */
function useProductSearch(chosen: Product[]) {
  const [typed, setTyped] = useState('');
  const [settled] = useDebouncedValue(typed, 250);
  const isChosenName = chosen.some(({ title }) => localized(title) === settled);
  const query = { search: isChosenName ? undefined : inSimplified(settled.slice(0, 100)), limit: 30 };
  const found = api.useRead('GET /products', { query }, { placeholderData: keepPreviousData }).data?.items ?? [];

  const products: Product[] = [...chosen, ...found.filter(({ id }) => !chosen.some((each) => each.id === id))];
  return {
    find: (values: Array<string | null>) => products.filter(({ id }) => values.includes(String(id))),
    input: {
      searchable: true,
      onSearchChange: setTyped,
      data: products.map(optionOf),
      filter: <Option,>({ options }: { options: Option[] }) => options,
      nothingFoundMessage: t('No such product', '没有找到商品'),
    },
  };
}

interface PickerProps {
  label: string;
  value?: Product[];
  onChange(products: Product[]): void;
}

export function ProductsPicker({ label, value = [], onChange }: PickerProps) {
  const { find, input } = useProductSearch(value);
  return (
    <MultiSelect
      {...input}
      label={label}
      placeholder={value.length === 0 ? t('All products', '全部商品') : undefined}
      hidePickedOptions
      value={value.map(({ id }) => String(id))}
      onChange={(ids) => onChange(find(ids))}
    />
  );
}

/** Its value is a list of one product, or of none. */
export function ProductPicker({ label, value = [], onChange, required }: PickerProps & { required?: boolean }) {
  const { find, input } = useProductSearch(value);
  return (
    <Select
      {...input}
      label={label}
      required={required}
      placeholder={required ? undefined : t('All', '全部')}
      value={value[0] ? String(value[0].id) : null}
      onChange={(id) => onChange(find([id]))}
    />
  );
}
