import { Alert, Button, Center, Loader, Stack, Text } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { explainError } from './error-text.js';
import { t } from './language.js';

export function Loading() {
  return (
    <Center py="xl" role="status" aria-label={t('Loading', '加载中')}>
      <Loader size="sm" />
    </Center>
  );
}

export function Empty({ title, children }: { title?: string; children?: ReactNode }) {
  return (
    <Stack align="center" gap="xs" py="xl" px="md" ta="center">
      <Text c="dimmed">{title ?? t('Nothing here yet', '暂无内容')}</Text>
      {children}
    </Stack>
  );
}

/** Draws nothing when there is no error. */
export function Failure({ error, onRetry }: { error: unknown; onRetry?: () => void }) {
  if (!error) return null;

  const { headline, cause } = explainError(error);
  return (
    <Alert color="red" style={{ overflowWrap: 'anywhere' }}>
      <Stack gap={4} align="flex-start">
        <Text size="sm" fw={600}>
          {headline}
        </Text>
        {cause && <Text size="sm">{cause}</Text>}
        {onRetry && (
          <Button size="xs" variant="default" onClick={onRetry}>
            {t('Try again', '重试')}
          </Button>
        )}
      </Stack>
    </Alert>
  );
}

/** The loading and error states of a query. What has loaded stays on show when a later refresh fails. */
export function Loaded<Data>({ query, children }: { query: UseQueryResult<Data>; children(data: Data): ReactNode }) {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <Failure error={query.error} onRetry={() => query.refetch()} /> : <Loading />;
}
