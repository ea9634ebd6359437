import { Badge, NavLink, Text } from '@mantine/core';
import { Link, useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { MENU_GROUPS, type Screen } from '../kit/screen.js';

export function Menu({ screens, onChoose }: { screens: Screen[]; onChoose(): void }) {
  const [location] = useLocation();
  const openCases = api.useRead('GET /cases', { query: { limit: 1 } }, { refetchInterval: 15_000 }).data?.counts.open;

  return Object.entries(MENU_GROUPS).map(([group, [english, chinese]]) => {
    const entries = screens.flatMap(({ path, menu }) => (menu?.group === group ? [{ path, ...menu }] : []));
    if (entries.length === 0) return null;

    return (
      <div key={group}>
        {english && (
          <Text size="xs" fw={600} c="dimmed" px="sm" mt="md" mb={4}>
            {t(english, chinese)}
          </Text>
        )}
        {entries.map(({ path, label, icon: Icon }) => {
          const isHere = location === path || location.startsWith(`${path}/`);
          return (
            <NavLink
              key={path}
              component={Link}
              href={path}
              label={t(...label)}
              aria-current={isHere ? 'page' : undefined}
              onClick={onChoose}
              py={{ base: 8, md: 2 }}
              bdrs="md"
              leftSection={<Icon size={18} stroke={1.6} />}
              rightSection={path === '/' && openCases ? <Badge color="red.9">{openCases}</Badge> : undefined}
            />
          );
        })}
      </div>
    );
  });
}
