import { Badge, Button, Group, Paper, Stack, Text, Title } from '@mantine/core';
import { type ComponentType, useEffect, useRef } from 'react';
import { Link, Redirect } from 'wouter';
import { localized, type Phrase, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { Price } from '../parts/facts.js';
import { useTitle } from '../parts/page.js';
import { Credential } from './credential.js';
import { type Member, signInPath, useMember } from './member.js';
import { MyOrders } from './my-orders.js';
import { ForgotPasswordPage, MailedLinkPage } from './recovery.js';
import { Settings } from './settings.js';
import { SignOut } from './sign-out.js';
import { Statement } from './statement.js';
import { TopUp } from './top-up.js';
import { Withdrawals } from './withdrawals.js';

const SECTIONS: { name: string; title: Phrase; View: ComponentType<{ member: Member }> }[] = [
  { name: 'orders', title: ['Orders', '订单'], View: MyOrders },
  { name: 'statement', title: ['Statement', '余额明细'], View: Statement },
  { name: 'top-up', title: ['Top up', '充值'], View: TopUp },
  { name: 'withdraw', title: ['Withdraw', '提现'], View: Withdrawals },
  { name: 'api', title: ['API', 'API 凭证'], View: Credential },
  { name: 'settings', title: ['Settings', '设置'], View: Settings },
];

export default function AccountPages({ params }: { params: { section?: string } }) {
  if (params.section === 'forgot-password') return <ForgotPasswordPage />;
  if (params.section === 'reset-password') return <MailedLinkPage isReset />;
  if (params.section === 'verify-email') return <MailedLinkPage isReset={false} />;
  return <MemberPages sectionName={params.section ?? 'orders'} />;
}

function MemberPages({ sectionName }: { sectionName: string }) {
  const { query } = useMember();
  const section = SECTIONS.find(({ name }) => name === sectionName);
  useTitle(section && t(...section.title));

  if (!section) return <Redirect to="/account" replace />;
  return (
    <Loaded query={query}>
      {(member) =>
        member ? (
          <Stack maw={680} mx="auto">
            <Summary member={member} />
            <nav className="side-scroll" aria-label={t('Account', '账户')}>
              {SECTIONS.map(({ name, title }) => (
                <Tab key={name} name={name} title={title} isCurrent={name === section.name} />
              ))}
            </nav>
            <section.View member={member} />
          </Stack>
        ) : (
          <Redirect to={signInPath()} replace />
        )
      }
    </Loaded>
  );
}

function Tab({ name, title, isCurrent }: { name: string; title: Phrase; isCurrent: boolean }) {
  const link = useRef<HTMLAnchorElement>(null);
  useEffect(() => {
    if (isCurrent) link.current?.scrollIntoView({ block: 'nearest', inline: 'center' });
  }, [isCurrent]);

  return (
    <Button
      component={Link}
      ref={link}
      href={`/account/${name}`}
      size="sm"
      px="sm"
      radius="xl"
      variant={isCurrent ? 'filled' : 'default'}
      aria-current={isCurrent ? 'page' : undefined}
    >
      {t(...title)}
    </Button>
  );
}

function Summary({ member }: { member: Member }) {
  return (
    <Paper>
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <Title order={1} size="md">
          {member.name || member.email}
        </Title>
        {member.level && (
          <Badge variant="light" tt="none" flex="none">
            {localized(member.level.name)}
          </Badge>
        )}
      </Group>
      <Text size="xs" c="dimmed" mt="sm">
        {t('Wallet balance', '钱包余额')}
      </Text>
      <Group justify="space-between" align="flex-end">
        <Price amount={member.balance} fz={30} lh={1.2} />
        <SignOut />
      </Group>
    </Paper>
  );
}
