import type { GivenConfig } from '../config.js';
import { type Finding, ok, warning } from './finding.js';

export function checkSettings({ allowSandbox, publicUrl, trustedProxies }: GivenConfig): Finding[] {
  const findings = [ok('every value is valid')];
  if (allowSandbox) findings.push(warning('ALLOW_SANDBOX is on, so goods can be bought with play money'));
  if (publicUrl.startsWith('https:') && trustedProxies.length === 0) {
    findings.push(
      warning("TRUSTED_PROXIES is not set, so every visitor has the proxy's address and they share its limits"),
    );
  }
  return findings;
}
