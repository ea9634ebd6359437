import { useMemo } from 'react';
import { encode } from 'uqr';
import { t } from '../../shared/language.js';

/** Well within what the largest QR code holds. */
const MAX_LENGTH = 700;

/** Black on white in either colour scheme, because some scanners read nothing else. */
export function QrCode({ text }: { text: string }) {
  const code = useMemo(() => text.length <= MAX_LENGTH && encode(text, { ecc: 'M', border: 3 }), [text]);
  if (!code) return null;

  // A long link makes a dense code, which a camera reads only at about three pixels a square.
  const side = Math.min(Math.max(208, code.size * 3), 300);
  const squares = code.data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg
      role="img"
      aria-label={t('QR code', '付款二维码')}
      viewBox={`0 0 ${code.size} ${code.size}`}
      width={side}
      height={side}
      shapeRendering="crispEdges"
      style={{ alignSelf: 'center', background: 'white', borderRadius: 10, border: '1px solid var(--line)' }}
    >
      <path d={squares.join('')} fill="black" />
    </svg>
  );
}
