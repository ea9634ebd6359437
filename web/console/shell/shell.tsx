import { Anchor, AppShell, Burger, Group, ScrollArea, Text } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { useEffect, useRef } from 'react';
import { Route, Switch, useLocation } from 'wouter';
import { t } from '../../shared/language.js';
import { LanguageSwitch } from '../../shared/language-switch.js';
import { Empty } from '../../shared/states.js';
import { isAtLeast, useSession } from '../kit/session.js';
import { To } from '../kit/values.js';
import { screens } from '../screens.js';
import { AccountMenu } from './account-menu.js';
import { CrashGuard } from './crash-guard.js';
import { Menu } from './menu.js';
import { SearchBox } from './search-box.js';

export function Shell() {
  const { role, siteName } = useSession();
  const [location] = useLocation();
  const [isMenuOpen, menu] = useDisclosure();
  const allowed = screens.filter(({ needs = 'read_only' }) => isAtLeast(role, needs));

  // A new screen starts at its top, for the eye and for the keyboard, as a new page would.
  const main = useRef<HTMLElement>(null);
  const shown = useRef(location);
  useEffect(() => {
    if (shown.current === location) return;
    shown.current = location;
    main.current?.focus({ preventScroll: true });
    window.scrollTo(0, 0);
  }, [location]);

  return (
    <AppShell
      transitionDuration={0}
      header={{ height: 56 }}
      navbar={{ width: 224, breakpoint: 'md', collapsed: { mobile: !isMenuOpen } }}
      padding={{ base: 'sm', md: 'lg' }}
    >
      <AppShell.Header>
        <Group h="100%" px="sm" gap="xs" wrap="nowrap">
          <Anchor href="#main" className="skip-link">
            {t('Skip to content', '跳到正文')}
          </Anchor>
          <Burger
            size="sm"
            hiddenFrom="md"
            opened={isMenuOpen}
            onClick={menu.toggle}
            aria-label={t('Menu', '菜单')}
            aria-expanded={isMenuOpen}
          />
          <Text fw={700} w={222} px="xs" truncate visibleFrom="md">
            {siteName}
          </Text>
          <SearchBox />
          <Group gap={4} ml="auto" wrap="nowrap">
            <LanguageSwitch />
            <AccountMenu />
          </Group>
        </Group>
      </AppShell.Header>

      <AppShell.Navbar className="menu" data-open={isMenuOpen || undefined}>
        <ScrollArea p="xs" scrollbarSize={6}>
          <Menu screens={allowed} onChoose={menu.close} />
        </ScrollArea>
      </AppShell.Navbar>

      <AppShell.Main id="main" ref={main} tabIndex={-1}>
        <CrashGuard key={location}>
          <Switch>
            {allowed.map(({ path, component }) => (
              <Route key={path} path={path} component={component} />
            ))}
            <Route>
              <Empty
                title={t('There is no such page, or your role may not open it.', '页面不存在，或你的角色无权查看。')}
              >
                <To to="/">{t('Go to the home page', '回到首页')}</To>
              </Empty>
            </Route>
          </Switch>
        </CrashGuard>
      </AppShell.Main>
    </AppShell>
  );
}
