import { statfs } from 'node:fs/promises';

/** Room for PostgreSQL's log and Temporal's file to grow until somebody has read the case. */
export const LOW_DISK_MEGABYTES = 1024;

/** Undefined if the folder cannot be looked at. */
export async function freeMegabytes(folder: string): Promise<number | undefined> {
  const disk = await statfs(folder).catch(() => undefined);
  return disk && Math.floor((disk.bavail * disk.bsize) / 2 ** 20);
}
