import { browseRoutes } from './browse.js';
import { connectionRoutes } from './connections.js';
import { mappingRoutes } from './mappings.js';
import { runRoutes } from './runs.js';
import { sourceRoutes } from './sources.js';

export const supplierRoutes = [...connectionRoutes, ...browseRoutes, ...mappingRoutes, ...runRoutes, ...sourceRoutes];
