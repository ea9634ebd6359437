export interface AccessTables {
  throttles: { key: Buffer; attempts: number; expires_at: Date };
}
