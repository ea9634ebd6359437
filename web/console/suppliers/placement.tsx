import { Alert, Checkbox, NativeSelect } from '@mantine/core';
import { t } from '../../shared/language.js';
import type { Body } from '../api.js';
import { FormButton } from '../kit/buttons.js';
import { useLeafCategoryOptions } from '../kit/choices.js';
import type { FormState } from '../kit/form.js';
import type { Connection } from './words.js';

const MIRROR = 'mirror';
const INITIAL = { category: MIRROR, is_active: true };

interface PlacementButtonProps {
  label: string;
  title?: string;
  disabled?: boolean;
  connection: Connection;
  act(placement: Omit<Body<'POST /connections/:id/mappings'>, 'supplier_product_id'>): Promise<unknown>;
  doneMessage: string;
  onDone?(): void;
}

/** Asks where a supplier's goods go in our shop. */
export function PlacementButton({ connection, act, ...button }: PlacementButtonProps) {
  const hasMarkup = Number(connection.markup_percent) > 0 || Number(connection.markup_fixed) > 0;

  return (
    <FormButton
      {...button}
      initial={INITIAL}
      fields={(form) => (
        <>
          <PlacementFields form={form} />
          {!hasMarkup && (
            <Alert color="orange">
              {t(
                'This supplier has no markup yet, so its goods would sell at cost. Use "Change pricing" to set one.',
                '该供应商尚未设置加价，商品将按成本价出售。可在“调整定价”中设置。',
              )}
            </Alert>
          )}
        </>
      )}
      act={({ category, is_active }) =>
        act({ is_active, mirror_categories: category === MIRROR, category_id: Number(category) || undefined })
      }
    />
  );
}

function PlacementFields({ form }: { form: FormState<typeof INITIAL> }) {
  const categories = useLeafCategoryOptions();

  return (
    <>
      <NativeSelect
        label={t('Category in your shop', '本店分类')}
        data={[
          { value: MIRROR, label: t("Copy the supplier's", '沿用供应商的分类') },
          { value: '', label: t('None', '不分类') },
          ...categories,
        ]}
        {...form.getInputProps('category')}
      />
      <Checkbox
        label={t('Put on sale at once', '立即上架')}
        {...form.getInputProps('is_active', { type: 'checkbox' })}
      />
    </>
  );
}
