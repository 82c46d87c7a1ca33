import { isIPv4, isIPv6 } from 'node:net';
import { illegalArgument } from '#errors';

// An address is stored as the 32 hexadecimal digits of its IPv6 form, so terms sort as addresses do.

const IPV4_PREFIX = '00000000000000000000ffff';
const TERM_DIGITS = 32;

/** Gives the stored term of an address. Throws `illegal_argument_exception`. */
export function parseIp(text: string): string {
  if (isIPv4(text)) return IPV4_PREFIX + ipv4Digits(text);
  if (!isIPv6(text)) throw illegalArgument(`[${text}] is not an IP address`);
  const [head, tail = ''] = text.split('%')[0].split('::').map(ipv6Digits);
  return head + tail.padStart(TERM_DIGITS - head.length, '0');
}

/** The address of a stored term, in the short form of RFC 5952. */
export function formatIp(term: string): string {
  if (term.startsWith(IPV4_PREFIX)) return Buffer.from(term.slice(IPV4_PREFIX.length), 'hex').join('.');
  const groups = (term.match(/.{4}/g) ?? []).map((group) => parseInt(group, 16).toString(16)).join(':');
  let longest: RegExpExecArray | undefined;
  for (const run of groups.matchAll(/\b0(?::0)+\b/g)) {
    if (!longest || run[0].length > longest[0].length) longest = run;
  }
  if (!longest) return groups;
  const before = groups.slice(0, Math.max(0, longest.index - 1));
  return `${before}::${groups.slice(longest.index + longest[0].length + 1)}`;
}

/** The first and last stored terms of a block such as `10.0.0.0/8`. Throws `illegal_argument_exception`. */
export function cidrRange(text: string): { from: string; to: string } {
  const [, address, length] = /^([^/]+)\/(\d{1,3})$/.exec(text) ?? [];
  const freeBits = (isIPv4(address) ? 32 : 128) - Number(length);
  if (!(freeBits >= 0)) throw illegalArgument(`[${text}] is not a block of addresses such as 10.0.0.0/8`);
  const mask = (1n << BigInt(freeBits)) - 1n;
  const last = BigInt(`0x${parseIp(address)}`) | mask;
  const [from, to] = [last - mask, last].map((bits) => bits.toString(16).padStart(TERM_DIGITS, '0'));
  return { from, to };
}

function ipv4Digits(address: string): string {
  const bits = address.split('.').reduce((sum, octet) => sum * 256 + Number(octet), 0);
  return bits.toString(16).padStart(8, '0');
}

function ipv6Digits(groups: string): string {
  if (groups === '') return '';
  const digits = groups
    .split(':')
    .map((group) => (group.includes('.') ? ipv4Digits(group) : group.padStart(4, '0')));
  return digits.join('').toLowerCase();
}
