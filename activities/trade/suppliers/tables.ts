import type { ColumnType, Generated, Selectable } from 'kysely';
import type { Money } from '../../platform/common/money.js';
import type { Json, JsonOrNull, JsonWithDefault } from '../../platform/db/database.js';
import type { SupplierCategory } from './reader.js';

export const ROUNDINGS = ['none', 'ceil_tenth', 'ceil_int'] as const;

export const PROBLEM_CODES = [
  'wrong_key',
  'wrong_secret',
  'wrong_clock',
  'wrong_url',
  'account_disabled',
  'unreachable',
  'supplier_error',
  'busy',
] as const;

export interface ConnectionProblem {
  code: (typeof PROBLEM_CODES)[number];
  message: string;
  message_zh?: string;
}

export type Digests = Record<string, { theirs: string; ours: string }>;

/** What tells a buyer which variant a SKU is. */
export interface Label {
  sku_code: string;
  spec_values: Record<string, unknown>;
}

export type RunKind = 'sync' | 'import';

export interface ImportOptions {
  /** Where the products go here. */
  category_id?: number;
  /** The supplier's categories, if they are to be mirrored. */
  mirrored?: SupplierCategory[];
  /** The supplier's categories whose products are wanted. */
  wanted_category_ids?: number[];
  is_active?: boolean;
}

export interface SupplierTables {
  connections: {
    id: Generated<number>;
    name: string;
    site_url: string;
    api_key: string;
    sealed_api_secret: Buffer;
    callback_url: string | null;
    refused_callback_url: string | null;
    max_retries: Generated<number>;
    retry_intervals: Generated<number[]>;
    requests_per_minute: Generated<number>;
    status: Generated<'pending' | 'active' | 'disabled'>;
    currency: string | null;
    balance: string | null;
    pinged_at: Date | null;
    exchange_rate: string | null;
    markup_percent: Generated<string>;
    markup_fixed: Generated<Money>;
    rounding: Generated<(typeof ROUNDINGS)[number]>;
    sync_interval_minutes: Generated<number>;
    stale_after_minutes: Generated<number>;
    low_balance_threshold: string | null;
    problem: ColumnType<ConnectionProblem | null, never, string | null>;
    paced_until: Generated<Date>;
    urgent_polls_until: Generated<Date>;
    routine_polls_until: Generated<Date>;
    blocked_until: Generated<Date>;
    created_at: Generated<Date>;
  };
  sku_sources: {
    id: Generated<number>;
    sku_id: number;
    connection_id: number;
    supplier_product_id: number;
    supplier_sku_id: number;
    position: Generated<number>;
    is_enabled: Generated<boolean>;
    is_listed: Generated<boolean>;
    is_stale: Generated<boolean>;
    price: string;
    stock: number | null;
    label: JsonOrNull<Label>;
    new_label: JsonOrNull<Label>;
    relabeled_at: Date | null;
    /** When the request that gave `stock` was sent. */
    synced_at: Generated<Date>;
  };
  mappings: {
    id: Generated<number>;
    connection_id: number;
    supplier_product_id: number;
    product_id: number;
    digests: Json<Digests>;
    known_sku_ids: JsonWithDefault<number[]>;
    dropped_images: Generated<number>;
    problem: string | null;
    problem_zh: string | null;
    created_at: Generated<Date>;
  };
  catalog_runs: {
    id: Generated<number>;
    connection_id: number;
    kind: RunKind;
    status: Generated<'queued' | 'running' | 'completed' | 'failed'>;
    stage: Generated<'ping' | 'listing' | 'products'>;
    options: JsonWithDefault<ImportOptions>;
    next_page: Generated<number>;
    listed: Generated<number>;
    total: Generated<number>;
    done: Generated<number>;
    failures_in_a_row: Generated<number>;
    error: string | null;
    error_zh: string | null;
    created_at: Generated<Date>;
    started_at: Date | null;
    finished_at: Date | null;
  };
  catalog_run_items: {
    id: Generated<number>;
    run_id: number;
    supplier_product_id: number;
    is_pending: Generated<boolean>;
    problem: string | null;
    problem_zh: string | null;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends SupplierTables {}
}

export type Connection = Selectable<SupplierTables['connections']>;
export type Mapping = Selectable<SupplierTables['mappings']>;
export type Run = Selectable<SupplierTables['catalog_runs']>;
