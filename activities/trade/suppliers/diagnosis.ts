import { both, type Wording } from '../../platform/common/wording.js';
import { wordFailure } from '../../platform/protocol/failure-words.js';
import type { SupplierFailure } from './supplier-call.js';
import type { ConnectionProblem } from './tables.js';

const ADVICE: Record<ConnectionProblem['code'], string> = {
  wrong_key: 'The supplier does not know this API key, or has not approved it or has switched it off',
  wrong_secret: 'The API secret does not match the key, or a proxy has changed the path',
  wrong_clock: "This server's clock and the supplier's are more than 60 seconds apart",
  wrong_url: "A server answers there, but not as a supplier: give the site's root URL, with the right http or https",
  account_disabled: 'The supplier has disabled our account',
  unreachable: 'Nothing answers at this URL: check the address, and that the site is up',
  supplier_error: 'The supplier answered with an error of its own',
  busy: 'The supplier cannot be asked just now: try again shortly',
};

const REFUSAL_CODES = new Map<string, ConnectionProblem['code']>([
  ['invalid_api_key', 'wrong_key'],
  ['invalid_signature', 'wrong_secret'],
  ['timestamp_expired', 'wrong_clock'],
  ['invalid_timestamp', 'wrong_clock'],
  ['user_disabled', 'account_disabled'],
  ['missing_auth_headers', 'wrong_url'],
]);

/** What a failed ping means, with a stable code for translation. */
export function diagnose(failure: SupplierFailure): ConnectionProblem {
  const { en, zh } = explain(failure);
  return { code: codeOf(failure), message: en, message_zh: zh };
}

export function explain(failure: SupplierFailure): Wording {
  return both(`${ADVICE[codeOf(failure)]} (${failure.reason})`, wordFailure(failure.reason).zh);
}

function codeOf(failure: SupplierFailure): ConnectionProblem['code'] {
  if (failure.kind === 'later') return 'busy';

  const known = failure.kind === 'refused' && REFUSAL_CODES.get(failure.code);
  if (known) return known;
  if (/^(HTTP [23]|HTTP 40[0345]|an unreadable reply)/.test(failure.reason)) return 'wrong_url';
  return failure.reason.startsWith('HTTP') ? 'supplier_error' : 'unreachable';
}
