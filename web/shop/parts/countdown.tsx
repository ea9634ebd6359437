import { useEffect, useState } from 'react';

/** By this device's clock, so it is only ever shown: the server says when something has expired. */
export function Countdown({ until }: { until: string }) {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);

  const left = Math.max(0, Math.floor((Date.parse(until) - now) / 1000));
  const hours = Math.floor(left / 3600);
  const clock = [Math.floor(left / 60) % 60, left % 60].map((part) => String(part).padStart(2, '0')).join(':');

  return (
    <b role="timer" style={{ fontVariantNumeric: 'tabular-nums', whiteSpace: 'nowrap' }}>
      {hours > 0 ? `${hours}:${clock}` : clock}
    </b>
  );
}
