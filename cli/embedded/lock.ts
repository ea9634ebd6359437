import { randomInt, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { processIdentity } from './processes.js';

export class FolderInUse extends Error {
  override readonly name = 'FolderInUse';

  constructor(
    folder: string,
    readonly pid: number,
    readonly purpose: string,
  ) {
    super(`${folder} is in use by process ${pid} (${purpose}). Stop it, or choose another data folder.`);
  }
}

const ATTEMPTS = 5;

/**
 * Claims a folder until the returned function is called or this process ends, however it ends.
 * Each claimant leaves its name and then looks for others, so two can never both believe they are alone.
 */
export async function lockFolder(folder: string, purpose: string): Promise<() => void> {
  const claims = join(folder, 'lock');
  mkdirSync(claims, { recursive: true, mode: 0o700 });
  const mine = [process.pid, processIdentity(process.pid), purpose, randomUUID()].join('_');
  const release = () => rmSync(join(claims, mine), { force: true });

  for (let attempt = 1; ; attempt++) {
    writeFileSync(join(claims, mine), '');
    const rival = findRival(claims, mine);
    if (!rival) return release;
    release();
    if (attempt === ATTEMPTS) throw new FolderInUse(folder, rival.pid, rival.purpose);
    // The rival may have stepped back for us at the same moment.
    await sleep(randomInt(10, 100));
  }
}

export function isLocked(folder: string): boolean {
  const claims = join(folder, 'lock');
  return existsSync(claims) && findRival(claims) !== undefined;
}

function findRival(claims: string, mine?: string): { pid: number; purpose: string } | undefined {
  for (const name of readdirSync(claims).filter((other) => other !== mine)) {
    const [pid, identity, purpose] = name.split('_');
    if (purpose && processIdentity(Number(pid)) === identity) return { pid: Number(pid), purpose };
    rmSync(join(claims, name), { force: true });
  }
  return undefined;
}
