import { ApiError } from '../../shared/request.js';

interface TestResult {
  ok: boolean;
  problem: string | null;
  problem_zh?: string | null;
}

/** A test that ran and found a problem is shown like any other failure. */
export function requireSent({ ok, problem, problem_zh }: TestResult): void {
  if (!ok) throw new ApiError(502, 'test_not_sent', problem ?? '', problem_zh ?? undefined);
}

export const MESSAGE_LANGUAGES = [
  { value: 'zh', label: '简体中文' },
  { value: 'en', label: 'English' },
];
