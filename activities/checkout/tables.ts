import type { Language } from '../alerts/language.js';

export interface CheckoutTables {
  checkouts: {
    order_id: number;
    sealed_link_token: Buffer;
    sealed_cart_hash: Buffer;
    network: string | null;
    held_units: number;
    language: Language | null;
  };
}
