import { Paper } from '@mantine/core';
import { lazy } from 'react';
import { localized, t } from '../../shared/language.js';
import { hasCode } from '../../shared/request.js';
import { Loaded } from '../../shared/states.js';
import { api } from '../api.js';
import { DeadEnd, Page, useSlug } from '../parts/page.js';

const RichText = lazy(() => import('../catalogue/rich-text.js'));

/** A page that the owner wrote, such as the terms. */
export function OwnerPage() {
  const query = api.useRead('GET /pages/:slug', { params: { slug: useSlug() } });

  if (hasCode(query.error, 'not_found')) return <DeadEnd reason={t('There is no such page', '页面不存在')} />;
  return (
    <Loaded query={query}>
      {({ title, content }) => (
        <Page title={localized(title)} width={800}>
          <Paper>
            <RichText html={localized(content)} />
          </Paper>
        </Page>
      )}
    </Loaded>
  );
}
