import ipaddr from 'ipaddr.js';

export type AddressRange = ReturnType<typeof ipaddr.parseCIDR>;

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** Reads `10.0.0.0/8` or a single address. Throws on anything else. */
export function parseRange(text: string): AddressRange {
  if (text.includes('/')) return ipaddr.parseCIDR(text);
  const address = ipaddr.parse(text);
  return [address, address.kind() === 'ipv4' ? 32 : 128];
}

export function isInRanges(text: string, ranges: AddressRange[]): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  return ranges.some(([base, bits]) => base.kind() === address.kind() && address.match(base, bits));
}

/** Why a stranger may not make us connect to this IP address, or `undefined` if they may. */
export function whyAddressIsRefused(text: string, allowed: AddressRange[]): string | undefined {
  if (isInRanges(text, allowed)) return undefined;

  // `process` unwraps IPv4 mapped into IPv6. The other ways to embed it have ranges of their own.
  const address = ipaddr.process(text);
  const isUnassigned = address.kind() === 'ipv6' && !address.match(GLOBAL_IPV6);
  const range = address.range() === 'unicast' && isUnassigned ? 'reserved' : address.range();
  return range === 'unicast' ? undefined : `${text} is not a public address (${range})`;
}

/** What can be told without resolving the name. The connection checks again, with the address it really uses. */
export function whyUrlIsRefused(text: string, allowed: AddressRange[]): string | undefined {
  const url = URL.parse(text);
  if (!url || !['http:', 'https:'].includes(url.protocol)) return 'it must be an http or https URL';

  const host = url.hostname.replace(/^\[|\]$|\.$/g, '');
  if (host === 'localhost' || host.endsWith('.localhost')) return whyAddressIsRefused('127.0.0.1', allowed);
  return ipaddr.isValid(host) ? whyAddressIsRefused(host, allowed) : undefined;
}

/** What counts as one visitor: an IPv4 address, or an IPv6 /64, since every household has a whole one. */
export function networkOf(address: string): string {
  // Some proxies append the port, which differs with each connection.
  const bare = /^\[(.+)\](?::\d+)?$/.exec(address)?.[1] ?? /^([\d.]+):\d+$/.exec(address)?.[1] ?? address;
  if (!ipaddr.isValid(bare)) return 'unknown';

  const parsed = ipaddr.process(bare);
  if (parsed instanceof ipaddr.IPv4) return parsed.toString();
  return `${new ipaddr.IPv6([...parsed.parts.slice(0, 4), 0, 0, 0, 0])}/64`;
}
