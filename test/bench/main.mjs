import { register } from 'tsx/esm/api';

register();
await import(process.argv[2] === 'backlog' ? './backlog.ts' : './bench.ts');
