// What the package exports. Nothing that this imports may load PostgreSQL or Temporal.

export { type CallbackRequest, InvalidCallback, verifyCallback } from './callback.js';
export { type NewOrder, PeerClient, type PeerClientOptions, type ProductQuery } from './client.js';
export type { Account, Callback, Category, Fulfillment, Order, Product, ProductPage, Sku } from './messages.js';
export { PeerError } from './peer-error.js';
export { type Credential, type SignedRequest, signedHeaders } from './signing.js';
