import { t } from '../../shared/language.js';

const LOW = 20;

/** `units` is null where there is no limit. */
export function Stock({ units }: { units: number | null }) {
  const [level, words] = describe(units);
  return (
    <span className="stock" data-level={level}>
      {words}
    </span>
  );
}

function describe(units: number | null) {
  if (units === null) return ['plenty', t('In stock', '库存充足')];
  if (units === 0) return ['none', t('Sold out', '已售罄')];
  return units > LOW
    ? ['plenty', t(`${units} in stock`, `库存 ${units}`)]
    : ['low', t(`${units} left`, `仅剩 ${units} 件`)];
}
