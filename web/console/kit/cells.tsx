import { t } from '../../shared/language.js';
import { plainDecimal } from './fields.js';
import { useSession } from './session.js';
import { Tag } from './status.js';
import { Copyable, Money, To } from './values.js';

export function OnOff({ isOn }: { isOn: boolean }) {
  return <Tag tone={isOn ? 'good' : 'over'}>{isOn ? t('On', '已启用') : t('Off', '未启用')}</Tag>;
}

export function BuyerLink({ id, email }: { id: number; email: string | null }) {
  return <To to={`/buyers/${id}`}>{email ?? t('Guest', '游客')}</To>;
}

/** For `Facts`, which leaves out a row with no value. */
export const copyable = (text: string | null) => (text ? <Copyable text={text} /> : null);

export function Rate({ of, rate }: { of: string; rate: string }) {
  return <span className="figure">{`1 ${of} = ${plainDecimal(rate)} ${useSession().currency}`}</span>;
}

export function Fee({ terms }: { terms: { fee_percent: string; fee_fixed: string } }) {
  return (
    <>
      {plainDecimal(terms.fee_percent)}% + <Money amount={terms.fee_fixed} />
    </>
  );
}

export function Limits({ terms }: { terms: { min_amount: string; max_amount: string | null } }) {
  return (
    <>
      <Money amount={terms.min_amount} /> –{' '}
      {terms.max_amount ? <Money amount={terms.max_amount} /> : t('no limit', '不限')}
    </>
  );
}
