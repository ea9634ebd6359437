import { isIPv4 } from 'node:net';
import { request } from 'undici';
import type { Message } from './dialect.js';

const TIMEOUT_MS = 30_000;

/** By the text alone: a name other than `localhost` could resolve to anything. */
export function isLoopbackUrl(text: string): boolean {
  const url = URL.parse(text);
  if (!url || !['http:', 'https:'].includes(url.protocol)) return false;
  return ['localhost', '[::1]'].includes(url.hostname) || (isIPv4(url.hostname) && url.hostname.startsWith('127.'));
}

/** The sandbox's only way out. It follows no redirect, and never throws. */
export async function sendToLoopback(url: string, message: Message, stop: AbortSignal) {
  if (!isLoopbackUrl(url)) return { status: 0, body: 'The sandbox calls only loopback URLs.' };
  try {
    const response = await request(message.query ? `${url}?${message.query}` : url, {
      method: message.query ? 'GET' : 'POST',
      headers: { 'Content-Type': 'application/json', ...message.headers },
      body: message.query ? undefined : message.body,
      headersTimeout: TIMEOUT_MS,
      bodyTimeout: TIMEOUT_MS,
      reset: true,
      signal: stop,
    });
    return { status: response.statusCode, body: await response.body.text() };
  } catch (error) {
    return { status: 0, body: String(error) };
  }
}
