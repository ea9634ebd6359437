import { ActionIcon, Anchor, Code, Group, Text } from '@mantine/core';
import { useClipboard } from '@mantine/hooks';
import { IconCheck, IconCopy } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { formatAgo, formatMoney, formatTime } from '../../shared/format.js';
import { t } from '../../shared/language.js';
import { useSession } from './session.js';

/** In the site's currency unless another is given. */
export function Money({ amount, currency }: { amount: string | null | undefined; currency?: string | null }) {
  const session = useSession();
  return <span className="figure">{formatMoney(amount, currency === undefined ? session.currency : currency)}</span>;
}

/** In the shop's time zone, like the charts. */
export function Time({ at, ago }: { at: string | null | undefined; ago?: boolean }) {
  const { timeZone } = useSession();
  if (!at) return '—';

  const exact = formatTime(at, timeZone);
  return (
    <time className="figure" dateTime={at} title={`${exact} ${timeZone}`}>
      {ago ? formatAgo(at) : exact}
    </time>
  );
}

/** A link to another screen. `to` leaves out `/admin`. */
export function To({ to, children }: { to: string; children: ReactNode }) {
  return (
    <Anchor component={Link} href={to} inherit>
      {children}
    </Anchor>
  );
}

/** A second, quieter line. */
export function Note({ children }: { children: ReactNode }) {
  return (
    <Text size="xs" c="dimmed" component="div">
      {children}
    </Text>
  );
}

export function Copyable({ text }: { text: string }) {
  const { copy, copied } = useClipboard();
  return (
    <Group gap={4} wrap="nowrap" display="inline-flex" maw="100%">
      <Code style={{ userSelect: 'all', whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>{text}</Code>
      {/* A page served without TLS has no clipboard, but a click on the text still selects it all. */}
      {window.isSecureContext && (
        <ActionIcon variant="subtle" color="gray" size="sm" aria-label={t('Copy', '复制')} onClick={() => copy(text)}>
          {copied ? <IconCheck size={14} /> : <IconCopy size={14} />}
        </ActionIcon>
      )}
    </Group>
  );
}

/** Labelled values. A row that is false, or whose value is null or undefined, is left out. */
export function Facts({ rows }: { rows: (readonly [label: string, value: ReactNode] | false | null | undefined)[] }) {
  const known = rows.flatMap((row) => (row && row[1] !== null && row[1] !== undefined ? [row] : []));
  return (
    <dl className="facts">
      {known.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
