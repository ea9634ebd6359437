import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { traditionalTablePlugin } from './traditional-table.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** The package's index names thousands of files, and reading them all would be most of the build's time. */
const iconsOneByOne: Plugin = {
  name: 'icons-one-by-one',
  transform: (code) =>
    code.replace(/import \{([^}]+)\} from ["']@tabler\/icons-react["'];/g, (_statement, names: string) =>
      (names.match(/\w+/g) ?? [])
        .map((name) => `import ${name} from '@tabler/icons-react/dist/esm/icons/${name}.mjs';`)
        .join(''),
    ),
};

export default defineConfig({
  root: here('.'),
  plugins: [react(), iconsOneByOne, traditionalTablePlugin],
  build: {
    outDir: here('../dist/web'),
    emptyOutDir: true,
    // The content security policy allows files from this host only, so nothing may become a data: URL.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rollupOptions: { input: { console: here('console/index.html'), shop: here('shop/index.html') } },
  },
});
