import { Button, Stack, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { t } from '../../shared/language.js';
import { Empty } from '../../shared/states.js';
import { useSite } from '../api.js';

export function useTitle(title?: string): void {
  useDocumentTitle([title, useSite()?.name].filter(Boolean).join(' · '));
}

/** The `:slug` of the address. The router leaves signs such as `+` and `&` encoded, and an imported slug may have them. */
export function useSlug(): string {
  const { slug = '' } = useParams<{ slug?: string }>();
  try {
    return decodeURIComponent(slug);
  } catch {
    return slug;
  }
}

export function Page({ title, width, children }: { title: string; width?: number; children: ReactNode }) {
  useTitle(title);
  return (
    <Stack maw={width} mx="auto">
      <Title order={1} size="h3">
        {title}
      </Title>
      {children}
    </Stack>
  );
}

/** For a page with nothing on it: says why, and offers a way on. */
export function DeadEnd({ reason }: { reason: string }) {
  return (
    <Empty title={reason}>
      <Button component={Link} href="/" variant="light">
        {t('Browse the shop', '去逛逛')}
      </Button>
    </Empty>
  );
}
