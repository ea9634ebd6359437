import { Box, Container, Group, Text } from '@mantine/core';
import { type Icon, IconReceipt, IconShoppingCart, IconUser } from '@tabler/icons-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation } from 'wouter';
import { scaled } from '../shared/images.js';
import { t } from '../shared/language.js';
import { LanguageSwitch } from '../shared/language-switch.js';
import { useMember } from './account/member.js';
import { useSite, useStorefront } from './api.js';
import { Footer } from './brand/footer.js';
import { cart } from './cart/cart.js';
import icon from './icon.svg';

export function Layout({ children }: { children: ReactNode }) {
  const name = useSite()?.name;
  const storefront = useStorefront();
  const logo = storefront.data?.logo;
  const { member } = useMember();
  const inCart = cart.useValue().length;
  const [path] = useLocation();
  useEffect(() => {
    if (path) scrollTo(0, 0);
  }, [path]);

  return (
    <div className="shop">
      <header>
        <Container size="lg">
          <Group h={60} gap="xs" wrap="nowrap">
            <Link href="/" className="brand">
              {!storefront.isPending && <img src={logo ? scaled(logo, 400) : icon} alt="" height={34} />}
              <Text span fw={700} size="lg" truncate>
                {name}
              </Text>
            </Link>
            <Box visibleFrom="xs">
              <LanguageSwitch />
            </Box>
            <Group component="nav" gap={0} wrap="nowrap">
              <Destination href={member ? '/account' : '/orders'} icon={IconReceipt} label={t('Orders', '订单')} />
              <Destination href="/cart" icon={IconShoppingCart} label={t('Cart', '购物车')} count={inCart} />
              {member ? (
                <Destination href="/account/statement" icon={IconUser} label={t('Account', '账户')} />
              ) : (
                <Destination href="/sign-in" icon={IconUser} label={t('Sign in', '登录')} />
              )}
            </Group>
          </Group>
        </Container>
      </header>

      <Container component="main" size="lg" w="100%" py={{ base: 'md', sm: 'xl' }} flex={1}>
        {children}
      </Container>

      <Footer />
    </div>
  );
}

function Destination(props: { href: string; icon: Icon; label: string; count?: number }) {
  return (
    <Link href={props.href} className="destination">
      <props.icon size={22} stroke={1.7} aria-hidden />
      <span>{props.label}</span>
      {props.count ? <b>{props.count}</b> : null}
    </Link>
  );
}
