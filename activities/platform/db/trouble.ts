import { Refusal } from '../common/errors.js';
import { both } from '../common/wording.js';
import { isOutage, sqlStateOf } from './database.js';

const DISK_FULL = '53100';

/** A lock, a statement and an idle transaction. */
const TIME_OUTS = ['55P03', '57014', '25P03'];

const RETRY_SECONDS = 10;

/**
 * Names the cause of a failure that will pass and is not the request's fault. The commit may have gone through all the
 * same, so none of these says that nothing was done.
 */
export function asPassingTrouble(error: unknown): Refusal | undefined {
  const refuse = (code: string, en: string, zh: string) => new Refusal(503, code, both(en, zh), RETRY_SECONDS);
  const state = sqlStateOf(error) ?? '';

  if (state === DISK_FULL || (error instanceof Error && 'code' in error && error.code === 'ENOSPC')) {
    return refuse('disk_full', "the server's disk is full; try again later", '服务器磁盘已满，请稍后再试');
  }
  if (TIME_OUTS.includes(state)) {
    return refuse('database_busy', 'the database took too long; try again', '数据库响应超时，请重试');
  }
  if (isOutage(error)) {
    return refuse(
      'database_unavailable',
      'the database does not answer; try again later',
      '数据库暂时不可用，请稍后再试',
    );
  }
  return undefined;
}
