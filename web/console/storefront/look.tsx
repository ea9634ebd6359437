import { Button, ColorInput, Group, Image, NativeSelect, Paper, Stack, TextInput } from '@mantine/core';
import { scaled } from '../../shared/images.js';
import { type Phrase, t } from '../../shared/language.js';
import { Loaded } from '../../shared/states.js';
import { api, type Reply } from '../api.js';
import { PageForm } from '../editing/page-form.js';
import { TextsField, WritingLanguage, WritingSwitch } from '../editing/texts.js';
import { Pair, RemoveButton } from '../kit/fields.js';
import type { FormState } from '../kit/form.js';
import { ImageField, UploadButton } from '../kit/images.js';
import { Section } from '../kit/page.js';
import { Note, To } from '../kit/values.js';
import { optionsOf } from '../kit/words.js';

type Look = Reply<'GET /settings/storefront'>;
type ContactKind = Look['contacts'][number]['kind'];

const SWATCHES = [
  '#087f5b',
  '#0b7285',
  '#1864ab',
  '#4f46e5',
  '#862e9c',
  '#c2255c',
  '#e03131',
  '#e8590c',
  '#fab005',
  '#343a40',
];

const LAYOUTS: Record<Look['layout'], Phrase> = {
  grid: ['A grid of pictures', '图片网格'],
  list: ['A compact list', '紧凑列表'],
};

const CONTACT_KINDS: Record<ContactKind, Phrase> = {
  telegram: ['Telegram', 'Telegram'],
  qq: ['QQ', 'QQ'],
  wechat: ['WeChat', '微信'],
  whatsapp: ['WhatsApp', 'WhatsApp'],
  email: ['Email', '邮箱'],
  link: ['Another link', '其他链接'],
};

const CONTACT_EXAMPLES: Record<ContactKind, string> = {
  telegram: '@my_shop',
  qq: '12345678',
  wechat: 'my_shop',
  whatsapp: '+86 138 0000 0000',
  email: 'help@example.com',
  link: 'https://',
};

export function LookForm() {
  return (
    <Loaded query={api.useRead('GET /settings/storefront')}>
      {(look) => (
        <WritingLanguage sample={look.announcement}>
          <PageForm
            needs="owner"
            stored={look}
            valuesOf={(stored = look) => stored}
            save={(body) => api.call('PUT /settings/storefront', { body })}
          >
            {(form) => (
              <>
                <Brand form={form} />
                <Section title={t('Words', '公告与简介')} actions={<WritingSwitch />}>
                  <TextsField
                    label={t('Announcement', '公告')}
                    description={t(
                      'Above the goods. Links in it can be tapped.',
                      '显示在商品上方，其中的网址可以点击。',
                    )}
                    rows={3}
                    {...form.getInputProps('announcement')}
                  />
                  <TextsField
                    label={t('About the shop', '店铺简介')}
                    description={t(
                      'For the footer, link previews and search engines.',
                      '用于页脚、链接预览和搜索引擎。',
                    )}
                    {...form.getInputProps('description')}
                  />
                </Section>
                <Banners form={form} />
                <Contacts form={form} />
              </>
            )}
          </PageForm>
        </WritingLanguage>
      )}
    </Loaded>
  );
}

function Brand({ form }: { form: FormState<Look> }) {
  return (
    <Section title={t('Brand', '品牌')}>
      <Pair>
        <ImageField
          label={t('Logo', '标志')}
          description={t("Beside the shop's name.", '显示在店名旁。')}
          {...form.getInputProps('logo')}
        />
        <ImageField
          label={t('Icon', '网站图标')}
          description={t(
            "Square, for the browser's tab. Left out, the logo is used.",
            '方形，显示在浏览器标签上。不上传则使用标志。',
          )}
          {...form.getInputProps('icon')}
        />
        <ColorInput
          label={t('Colour', '主题色')}
          swatches={SWATCHES}
          swatchesPerRow={10}
          withEyeDropper={false}
          {...form.getInputProps('color')}
        />
        <NativeSelect
          label={t('Goods are first shown as', '商品默认显示为')}
          data={optionsOf(LAYOUTS)}
          {...form.getInputProps('layout')}
        />
      </Pair>
      <Note>
        <To to="/settings">{t("The shop's name is in Settings.", '店名请在“设置”中修改。')}</To>
      </Note>
    </Section>
  );
}

function Banners({ form }: { form: FormState<Look> }) {
  const { banners } = form.values;
  const add = (images: string[]) =>
    form.setValues({ banners: [...banners, ...images.map((image) => ({ image, title: {}, link: '' }))] });

  return (
    <Section
      title={t('Banners', '首页横幅')}
      actions={<UploadButton multiple label={t('Add banners', '添加横幅')} onUploaded={add} />}
    >
      <Note>
        {t(
          'Up to 8, shown three times as wide as they are high, such as 1500 × 500.',
          '最多 8 张，按 3:1 显示，例如 1500 × 500。',
        )}
      </Note>
      {banners.map(({ image }, index) => (
        <Paper key={index} withBorder p="sm">
          <Group gap="sm" align="flex-end">
            <Image src={scaled(image, 400)} alt="" w={186} h={62} radius="sm" />
            <div className="field-row wide-fields">
              <TextsField
                label={t('Words over it', '叠加文字')}
                rows={2}
                placeholder={t('Optional. The first line is the headline.', '选填，第一行为大标题')}
                {...form.getInputProps(`banners.${index}.title`)}
              />
              <TextInput
                label={t('A tap opens', '点击后打开')}
                placeholder={t('/products/… or https://…', '/products/… 或 https://…')}
                {...form.getInputProps(`banners.${index}.link`)}
              />
            </div>
            <RowActions form={form} list="banners" index={index} />
          </Group>
        </Paper>
      ))}
    </Section>
  );
}

function Contacts({ form }: { form: FormState<Look> }) {
  const add = (
    <Button
      variant="default"
      onClick={() => form.insertListItem('contacts', { kind: 'telegram', value: '', label: '', image: '' })}
    >
      {t('Add a contact', '添加联系方式')}
    </Button>
  );

  return (
    <Section title={t('Contacts', '联系方式')} actions={add}>
      <Note>
        {t(
          'On every page. A tap opens the chat, or shows a WeChat id to copy.',
          '显示在每个页面。点击即可发起会话，微信则显示可复制的微信号。',
        )}
      </Note>
      {form.values.contacts.map(({ kind, image }, index) => (
        <Paper key={index} withBorder p="sm">
          <Stack gap="xs">
            <Group gap="sm" align="flex-end">
              <div className="field-row wide-fields">
                <NativeSelect
                  label={t('Kind', '类型')}
                  data={optionsOf(CONTACT_KINDS)}
                  {...form.getInputProps(`contacts.${index}.kind`)}
                />
                <TextInput
                  label={t('Account or link', '账号或链接')}
                  required
                  placeholder={CONTACT_EXAMPLES[kind]}
                  {...form.getInputProps(`contacts.${index}.value`)}
                />
                <TextInput
                  label={t('Shown as', '显示名称')}
                  placeholder={t(...CONTACT_KINDS[kind])}
                  {...form.getInputProps(`contacts.${index}.label`)}
                />
              </div>
              <RowActions form={form} list="contacts" index={index} />
            </Group>
            {(kind === 'wechat' || kind === 'qq' || image) && (
              <ImageField label={t('QR code', '二维码')} {...form.getInputProps(`contacts.${index}.image`)} />
            )}
          </Stack>
        </Paper>
      ))}
    </Section>
  );
}

function RowActions({ form, list, index }: { form: FormState<Look>; list: 'banners' | 'contacts'; index: number }) {
  return (
    <Group gap={4} ml="auto">
      <Button
        size="xs"
        variant="default"
        disabled={index === 0}
        onClick={() => form.reorderListItem(list, { from: index, to: index - 1 })}
      >
        {t('Move up', '上移')}
      </Button>
      <RemoveButton label={t('Remove', '移除')} onClick={() => form.removeListItem(list, index)} />
    </Group>
  );
}
