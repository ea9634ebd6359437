export interface AccessTables {
  throttles: { key: Buffer; attempts: number; expires_at: Date };
}

declare module '../db/schema.js' {
  interface Tables extends AccessTables {}
}
