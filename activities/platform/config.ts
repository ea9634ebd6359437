import type { AddressRange } from './http/address-rules.js';

export interface TemporalConfig {
  address: string;
  namespace: string;
  taskQueue: string;
  apiKey: string | undefined;
  tls: boolean | { serverRootCACertificate?: Buffer; clientCertPair?: { crt: Buffer; key: Buffer } };
  uiUrl: string | undefined;
}

/** What a site is started with. Whatever an operator changes at run time is in `settings/` instead. */
export interface Config {
  databaseUrl: string;
  databasePoolSize: number;
  temporal: TemporalConfig;
  encryptionKey: Buffer;
  host: string;
  port: number;
  /** Where Prometheus scrapes this process, if anywhere. */
  metrics: { host: string; port: number } | undefined;
  /** How others reach this site, with no trailing slash. */
  publicUrl: string;
  currency: string;
  logLevel: string;
  /** An owner's token for the admin API, to use in place of a generated one. */
  adminToken: string | undefined;
  /** Private addresses that callbacks and images may be fetched from all the same. */
  allowedNetworks: AddressRange[];
  trustedProxies: AddressRange[];
  /** Per API key and API process. Zero is no limit. */
  rateLimitPerMinute: number;
  lowBalanceReply: 'payment_failed' | 'insufficient_balance';
  allowSandbox: boolean;
  /** The data folder, if the database is in it. */
  embeddedFolder: string | undefined;
  /** Where scheduled backups go. With none there are none. */
  backupFolder: string | undefined;
}
