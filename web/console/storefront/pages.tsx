import { useLocation, useParams } from 'wouter';
import { localized, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { changesBetween, PageForm } from '../editing/page-form.js';
import { RichTextField } from '../editing/rich-text-field.js';
import { TextsField, WritingLanguage, WritingSwitch } from '../editing/texts.js';
import { ViewInShop } from '../editing/view-in-shop.js';
import { FormButton, LinkButton } from '../kit/buttons.js';
import { Pair, SlugField, SortField } from '../kit/fields.js';
import { Actions, Page, Section } from '../kit/page.js';
import { useMay } from '../kit/session.js';
import { DataTable } from '../kit/table.js';
import { To } from '../kit/values.js';

type ShopPage = Reply<'GET /pages/:id'>;

export function ShopPages() {
  return (
    <>
      <Actions>
        {useMay('operator') && <LinkButton to="/storefront/pages/new">{t('Add a page', '添加页面')}</LinkButton>}
      </Actions>
      <Loaded query={api.useRead('GET /pages')}>
        {({ items }) => (
          <DataTable
            rows={items}
            empty={t(
              "Pages such as terms and help are listed in the shop's footer.",
              '服务条款、购买帮助等页面会列在商店的页脚。',
            )}
            columns={[
              {
                title: t('Page', '页面'),
                cell: ({ id, title }) => <To to={`/storefront/pages/${id}`}>{localized(title)}</To>,
              },
              { title: t('Address', '网址'), cell: ({ slug }) => `/pages/${slug}` },
              { title: t('Sort order', '排序'), right: true, cell: ({ sort_order }) => sort_order },
              {
                title: '',
                cell: ({ id, title }) => (
                  <FormButton
                    danger
                    label={t('Delete', '删除')}
                    about={localized(title)}
                    act={() => api.call('DELETE /pages/:id', { params: { id } })}
                  />
                ),
              },
            ]}
          />
        )}
      </Loaded>
    </>
  );
}

/** `/storefront/pages/new` adds one. */
export function ShopPageEditor() {
  const { id } = useParams<{ id: string }>();
  const query = api.useRead('GET /pages/:id', { params: { id: Number(id) } }, { enabled: id !== 'new' });
  return id === 'new' ? <Editor /> : <Loaded query={query}>{(page) => <Editor page={page} />}</Loaded>;
}

const valuesOf = (page: ShopPage | undefined) => ({
  title: page?.title ?? {},
  content: page?.content ?? {},
  slug: page?.slug ?? '',
  sort_order: String(page?.sort_order ?? 0),
});

const bodyOf = (values: ReturnType<typeof valuesOf>) => ({
  ...values,
  slug: values.slug || undefined,
  sort_order: Number(values.sort_order),
});

function Editor({ page }: { page?: ShopPage }) {
  const [, navigate] = useLocation();

  return (
    <Page
      title={page ? localized(page.title) : t('Add a page', '添加页面')}
      back={{ to: '/storefront?tab=pages', label: t('Pages', '自定义页面') }}
      actions={page && <ViewInShop path={`/pages/${encodeURIComponent(page.slug)}`} />}
    >
      <WritingLanguage sample={page?.title}>
        <PageForm
          stored={page}
          valuesOf={valuesOf}
          save={(values, opened) =>
            page
              ? api.call('PATCH /pages/:id', {
                  params: { id: page.id },
                  body: changesBetween(bodyOf(opened), bodyOf(values)),
                })
              : api.call('POST /pages', { body: bodyOf(values) })
          }
          onSaved={({ id }) => page || navigate(`/storefront/pages/${id}`, { replace: true })}
        >
          {(form) => (
            <Section title={t('The page', '页面内容')} actions={<WritingSwitch />}>
              <TextsField label={t('Title', '标题')} required {...form.getInputProps('title')} />
              <RichTextField label={t('Text', '正文')} {...form.getInputProps('content')} />
              <Pair>
                <SlugField
                  label={t('Its address ends in', '网址结尾')}
                  placeholder={t('Optional, such as terms', '选填，如 terms')}
                  {...form.getInputProps('slug')}
                />
                <SortField {...form.getInputProps('sort_order')} />
              </Pair>
            </Section>
          )}
        </PageForm>
      </WritingLanguage>
    </Page>
  );
}
