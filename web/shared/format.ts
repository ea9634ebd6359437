import { language, t } from './language.js';

const NOTHING = '—';

/** Works on the digits, so an amount is never rounded by passing through a float. */
export function formatMoney(amount: string | null | undefined, currency?: string | null): string {
  if (!amount) return NOTHING;

  const [whole = '', fraction = ''] = amount.split('.');
  const digits = `${whole.replace(/\B(?=(\d{3})+$)/g, ',')}.${fraction.replace(/0+$/, '').padEnd(2, '0')}`;
  return currency ? `${digits} ${currency}` : digits;
}

const SIGNS: Record<string, string> = {
  CNY: '¥',
  USD: '$',
  EUR: '€',
  GBP: '£',
  HKD: 'HK$',
  TWD: 'NT$',
  JPY: 'JP¥',
  KRW: '₩',
  SGD: 'S$',
  MYR: 'RM',
};

/** As buyers write it: ¥14.00. A currency with no well-known sign, such as USDT, keeps its code. */
export function formatPrice(amount: string | null | undefined, currency: string | null | undefined): string {
  const sign = SIGNS[currency ?? ''];
  return amount && sign ? formatMoney(amount).replace(/\d/, (digit) => sign + digit) : formatMoney(amount, currency);
}

/** In the reader's own time zone unless one is given. */
export function formatTime(time: string | null | undefined, timeZone?: string): string {
  if (!time) return NOTHING;
  // Swedish writes 2025-01-31 14:05:09, which readers of both our languages take the same way.
  return new Date(time).toLocaleString('sv-SE', { timeZone });
}

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

/** "5 minutes ago", or "in 2 hours". */
export function formatAgo(time: string, now = Date.now()): string {
  const seconds = (Date.parse(time) - now) / 1000;
  const words = new Intl.RelativeTimeFormat(language(), { numeric: 'auto' });
  const [unit, length] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? [];
  return unit && length ? words.format(Math.trunc(seconds / length), unit) : t('just now', '刚刚');
}
