/** The console's glossary is typed from this list, so a new kind cannot reach operators without its words. */
export const CASE_KINDS = [
  'purchase_failed',
  'purchase_slow',
  'cancellation_stuck',
  'manual_delivery',
  'callback_given_up',
  'mail_failed',
  'guest_credit',
  'low_stock',
  'low_supplier_balance',
  'selling_at_loss',
  'supplier_sync_failing',
  'supplier_overcharge',
  'supplier_refund',
  'unwanted_delivery',
  'duplicate_purchase',
  'payment_review',
  'stray_payment',
  'unreadable_webhook',
  'payout_approval',
  'payout_unresolved',
  'payout_contradicted',
  'payout_unexpected',
  'payout_tampered',
  'payout_refused',
  'signature_requested',
  'signing_failed',
  'collection_failed',
  'discrepancy',
  'reconciliation_incomplete',
  'short_delivery',
  'delivery_changed',
  'supplier_sku_changed',
  'mail_given_up',
  'sandbox_channel',
  'import_debt',
  'import_sign_in',
  'import_review',
  'payout_stalled',
  'backup_failed',
  'low_disk',
] as const;

export type CaseKind = (typeof CASE_KINDS)[number];

/** The buttons that a case may offer. The console's words are typed from this too. */
export type CaseActionName =
  | 'approve'
  | 'back_up'
  | 'cancel'
  | 'check'
  | 'check_balance'
  | 'check_payment'
  | 'confirm_payment'
  | 'deliver'
  | 'dismiss'
  | 'follow_label'
  | 'keep_label'
  | 'mark_failed'
  | 'mark_paid'
  | 'move_credit'
  | 'record_refund'
  | 'refund_missing'
  | 'reject'
  | 'resend'
  | 'resend_mail'
  | 'retry'
  | 'switch_source'
  | 'sync'
  | 'take_correction'
  | 'unpin_price'
  | 'wake'
  | 'write_off';
