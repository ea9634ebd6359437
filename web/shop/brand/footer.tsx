import { Anchor, Container, Group, Stack, Text } from '@mantine/core';
import { Link } from 'wouter';
import { localized, t } from '../../shared/language.js';
import { LanguageSwitch } from '../../shared/language-switch.js';
import { useSite, useStorefront } from '../api.js';
import { Contacts } from './contacts.js';

export function Footer() {
  const { name, contact } = useSite() ?? {};
  const { description, contacts = [], pages = [] } = useStorefront().data ?? {};

  return (
    <footer>
      <Container size="lg" py="xl">
        <Group justify="space-between" align="flex-start" gap="lg">
          <Stack gap={6} flex="1 1 18rem">
            <Text fw={700}>{name}</Text>
            <Text size="sm" c="dimmed" maw={460}>
              {localized(description)}
            </Text>
            <Group gap="4px 16px">
              {pages.map(({ slug, title }) => (
                <Anchor key={slug} component={Link} href={`/pages/${encodeURIComponent(slug)}`} size="sm">
                  {localized(title)}
                </Anchor>
              ))}
            </Group>
          </Stack>

          {(contact || contacts.length > 0) && (
            <Stack gap={8} flex="0 1 26rem">
              <Text fw={700}>{t('Contact us', '联系我们')}</Text>
              <Contacts contacts={contacts} />
              {contact && (
                <Text size="sm" c="dimmed" style={{ whiteSpace: 'pre-line' }}>
                  {contact}
                </Text>
              )}
            </Stack>
          )}
        </Group>
        <Group hiddenFrom="xs" mt="md" ml={-6}>
          <LanguageSwitch />
        </Group>
      </Container>
    </footer>
  );
}
