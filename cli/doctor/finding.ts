/** A `problem` stops orders or endangers data. A `warning` deserves a look. */
export interface Finding {
  level: 'ok' | 'warning' | 'problem';
  text: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const warning = (text: string): Finding => ({ level: 'warning', text });
export const problem = (text: string): Finding => ({ level: 'problem', text });

export const PROBE_TIMEOUT_MS = 10_000;
