import Big from 'big.js';
import { excerpt, isRecord } from '../../../platform/common/json.js';
import { type Money, toMoney } from '../../../platform/common/money.js';
import type { Localized } from '../../../platform/common/schemas.js';
import type { Cell } from './database.js';

/** Reads one column's cells, and throws at one that makes no sense. */
export interface Column<Value> {
  (cell: Cell): Value;
  /** Older shops lack the column. Its cells then read as this. */
  otherwise?: Cell;
}

const TIME = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)(?:\.(\d+))? ?(?:([+-]\d\d):?(\d\d)?)?/;

export function optional<Value>(read: Column<Value>, otherwise: Cell = null): Column<Value> {
  return Object.assign((cell: Cell) => read(cell), { otherwise });
}

/** Exactly as it was stored, for what is sealed before we store it. */
export const secret = (cell: Cell) => String(cell ?? '');

export const text = (cell: Cell) => excerpt(secret(cell), Number.POSITIVE_INFINITY);

export const flag = (cell: Cell) => ['1', 't', 'true'].includes(String(cell));

export const decimal = (cell: Cell) => new Big(cell || 0).toFixed();

export const money = (cell: Cell): Money => toMoney(new Big(cell || 0));

export function integer(cell: Cell): number {
  const value = Number(cell);
  if (!Number.isSafeInteger(value)) throw new Error('not a whole number');
  return value;
}

/** For a limit, a stock or a weight, which is 64 bits wide there and 32 here. */
export const smallInteger = (cell: Cell) => integer(Math.max(-1e9, Math.min(1e9, Number(cell))));

export function time(cell: Cell): Date | null {
  // Go writes the year 1 for a time that was never set.
  if (!cell || String(cell).startsWith('0001-')) return null;

  const [, day, clock, fraction = '', hours = '+00', minutes = '00'] = TIME.exec(String(cell)) ?? [];
  const moment = new Date(`${day}T${clock}.${fraction.padEnd(3, '0').slice(0, 3)}${hours}:${minutes}`);
  if (Number.isNaN(moment.getTime())) throw new Error('not a time');
  return moment;
}

export function json(cell: Cell): unknown {
  const written = String(cell ?? '').trim();
  if (written === '') return null;
  const mayBeUnstorable = /\\u(0000|d)/i.test(written);
  return JSON.parse(
    written,
    mayBeUnstorable ? (_, value) => (typeof value === 'string' ? text(value) : value) : undefined,
  );
}

export const asObject = (value: unknown) => (isRecord(value) ? value : {});

export const asText = (value: unknown) => (['string', 'number'].includes(typeof value) ? String(value).trim() : '');

export function asTranslations(value: unknown): Localized {
  const entries = Object.entries(typeof value === 'string' ? { 'zh-CN': value } : asObject(value));
  return Object.fromEntries(entries.flatMap(([locale, each]) => (typeof each === 'string' ? [[locale, each]] : [])));
}

export const object = (cell: Cell) => asObject(json(cell));

export const translations = (cell: Cell) => asTranslations(json(cell));

export function list(cell: Cell): unknown[] {
  const value = json(cell);
  return Array.isArray(value) ? value : [];
}

export const texts = (cell: Cell) => list(cell).map(asText).filter(Boolean);

export const integers = (cell: Cell) => texts(cell).map(integer);
