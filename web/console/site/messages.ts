import { ApiError } from '../../shared/request.js';

/** A test that ran and found a problem is shown like any other failure. */
export function requireSent({ ok, problem }: { ok: boolean; problem: string | null }): void {
  if (!ok) throw new ApiError(502, 'test_not_sent', problem ?? '');
}

export const MESSAGE_LANGUAGES = [
  { value: 'zh', label: '简体中文' },
  { value: 'en', label: 'English' },
];
