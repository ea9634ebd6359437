import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { readIfPresent, writePrivateFile } from './files.js';

export const LOOPBACK = '127.0.0.1';

export function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = createServer();
    probe.once('error', () => resolve(false));
    probe.listen(port, LOOPBACK, () => probe.close(() => resolve(true)));
  });
}

/** Below the range given to outgoing connections, so that none of them takes the port during a restart. */
export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < 200; attempt++) {
    const port = randomInt(12_000, 32_000);
    if (await isPortFree(port)) return port;
  }
  throw new Error(`No free port was found on ${LOOPBACK}`);
}

/** The port of last time, so that links and URLs stay good; failing that the preferred one, or any. */
export async function rememberedPort(file: string, preferred?: number): Promise<number> {
  const last = Number(readIfPresent(file));
  if (last && (await isPortFree(last))) return last;
  const port = preferred && (await isPortFree(preferred)) ? preferred : await freePort();
  writePrivateFile(file, `${port}\n`);
  return port;
}
