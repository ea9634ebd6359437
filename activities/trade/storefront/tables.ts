import type { Generated } from 'kysely';
import type { Localized } from '../../platform/common/schemas.js';
import type { Json, JsonWithDefault } from '../../platform/db/database.js';

export interface StorefrontTables {
  shop_pages: {
    id: Generated<number>;
    slug: string;
    title: Json<Localized>;
    content: JsonWithDefault<Localized>;
    sort_order: Generated<number>;
  };
}

declare module '../../platform/db/schema.js' {
  interface Tables extends StorefrontTables {}
}
