import { Group, Paper, Stack, Tabs, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useSearchParams } from 'wouter';
import { useSession } from './session.js';
import { To } from './values.js';

interface PageProps {
  title: string;
  /** One sentence on what the screen is for. */
  about?: ReactNode;
  badge?: ReactNode;
  back?: { to: string; label: string };
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, about, badge, back, actions, children }: PageProps) {
  useDocumentTitle(`${title} · ${useSession().siteName}`);

  return (
    <Stack maw={1280} mx="auto">
      <Group justify="space-between" align="flex-end" gap="sm">
        <Stack gap={2} flex="1 1 20rem" miw={0}>
          {back && (
            <Text size="sm">
              <To to={back.to}>← {back.label}</To>
            </Text>
          )}
          <Group gap="sm">
            <Title order={1} size="h3">
              {title}
            </Title>
            {badge}
          </Group>
          {about && (
            <Text size="sm" c="dimmed">
              {about}
            </Text>
          )}
        </Stack>
        {actions && <Actions>{actions}</Actions>}
      </Group>
      {children}
    </Stack>
  );
}

export function Section({ title, actions, children }: { title?: string; actions?: ReactNode; children: ReactNode }) {
  return (
    <Paper component="section" aria-label={title} withBorder p="md" miw={0}>
      <Stack gap="sm">
        {(title || actions) && (
          <Group justify="space-between" gap="xs">
            <Title order={2} size="h5">
              {title}
            </Title>
            {actions && <Actions>{actions}</Actions>}
          </Group>
        )}
        {children}
      </Stack>
    </Paper>
  );
}

export function Actions({ children }: { children: ReactNode }) {
  return (
    <Group gap="xs" className="actions">
      {children}
    </Group>
  );
}

/** The open tab is kept in the address, as `?tab=`. */
export function PageTabs({ tabs }: { tabs: { name: string; label: string; content: ReactNode }[] }) {
  const [search, setSearch] = useSearchParams();
  const open = tabs.find(({ name }) => name === search.get('tab')) ?? tabs[0];

  return (
    <Tabs value={open?.name} onChange={(tab) => setSearch({ tab: tab ?? '' })} keepMounted={false}>
      <Tabs.List mb="md">
        {tabs.map(({ name, label }) => (
          <Tabs.Tab key={name} value={name}>
            {label}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {tabs.map(({ name, content }) => (
        <Tabs.Panel key={name} value={name}>
          <Stack>{content}</Stack>
        </Tabs.Panel>
      ))}
    </Tabs>
  );
}
