import { Alert } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { t } from '../../shared/language.js';

/** A page that promises to update itself says when it cannot. */
export function Offline({ query }: { query: UseQueryResult<unknown> }) {
  if (!query.isRefetchError) return null;
  return (
    <Alert color="orange">
      {t(
        'The shop cannot be reached, so this may be out of date. Still trying.',
        '暂时连不上店铺，状态可能不是最新的，正在重试。',
      )}
    </Alert>
  );
}
