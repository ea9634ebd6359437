import { MantineProvider, type MantineThemeOverride } from '@mantine/core';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import type { ComponentType } from 'react';
import { createRoot } from 'react-dom/client';
import { startLanguage, useLanguage } from './language.js';
import { ApiError } from './request.js';

const FONTS = 'system-ui, -apple-system, "Segoe UI", "PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", sans-serif';

const isRefusal = (error: Error) => error instanceof ApiError && error.status >= 400 && error.status < 500;

const queries = new QueryClient({
  defaultOptions: {
    queries: { networkMode: 'always', retry: (failures, error) => failures < 2 && !isRefusal(error) },
    // A payment held back while offline would be sent later, with nobody watching.
    mutations: { networkMode: 'always' },
  },
});

/** Draws a page. Its entry imports Mantine's style sheets, so that each page loads only those it needs. */
export function startPage(App: ComponentType, theme: MantineThemeOverride = {}): void {
  const nonce = document.querySelector<HTMLMetaElement>('meta[name="style-nonce"]')?.content ?? '';
  // The scroll lock behind a dialog adds a style element of its own, and looks for the nonce here.
  Object.assign(globalThis, { __webpack_nonce__: nonce });

  const fullTheme = {
    fontFamily: FONTS,
    primaryColor: 'teal',
    primaryShade: 9,
    defaultRadius: 'md',
    ...theme,
  } as const;

  function Root() {
    useLanguage();
    return (
      <MantineProvider theme={fullTheme} defaultColorScheme="auto" getStyleNonce={() => nonce}>
        <QueryClientProvider client={queries}>
          <App />
        </QueryClientProvider>
      </MantineProvider>
    );
  }

  const container = document.getElementById('root');
  if (!container) throw new Error('the page has no #root element');
  startLanguage().then(() => createRoot(container).render(<Root />));
}
