import { Group, Stack, Text } from '@mantine/core';
import {
  IconBrandQq,
  IconBrandTelegram,
  IconBrandWechat,
  IconBrandWhatsapp,
  IconLink,
  IconMail,
} from '@tabler/icons-react';
import { useState } from 'react';
import { scaled } from '../../shared/images.js';
import { t } from '../../shared/language.js';
import type { Reply } from '../api.js';
import { Copy } from '../parts/copy.js';

type Contact = Reply<'GET /storefront'>['contacts'][number];

const KINDS = {
  telegram: [IconBrandTelegram, 'Telegram', 'Telegram'],
  qq: [IconBrandQq, 'QQ', 'QQ'],
  wechat: [IconBrandWechat, 'WeChat', '微信'],
  whatsapp: [IconBrandWhatsapp, 'WhatsApp', 'WhatsApp'],
  email: [IconMail, 'Email', '邮箱'],
  link: [IconLink, 'Website', '网站'],
} as const;

/** A tap opens the chat. It also shows the id and any QR code, since not every device has the app. */
export function Contacts({ contacts }: { contacts: Contact[] }) {
  const [openIndex, setOpenIndex] = useState(-1);
  const open = contacts[openIndex];
  if (contacts.length === 0) return null;

  return (
    <Stack gap="xs">
      <Group gap={6}>
        {contacts.map(({ kind, label, url }, index) => {
          const [Icon, english, chinese] = KINDS[kind];
          const name = (
            <>
              <Icon size={17} stroke={1.7} aria-hidden />
              {label || t(english, chinese)}
            </>
          );
          const shared = { className: 'chip', onClick: () => setOpenIndex(index === openIndex ? -1 : index) };
          return url ? (
            <a key={index} {...shared} href={url} target="_blank" rel="noopener noreferrer">
              {name}
            </a>
          ) : (
            <button key={index} {...shared} type="button" aria-expanded={index === openIndex}>
              {name}
            </button>
          );
        })}
      </Group>

      {open && (
        <Group className="well" gap="sm" maw={420}>
          {open.image && <img src={scaled(open.image, 400)} alt={t('QR code', '二维码')} width={160} />}
          <Text className="exact" size="sm" flex="1 1 5rem">
            {open.value}
          </Text>
          <Copy text={open.value} />
        </Group>
      )}
    </Stack>
  );
}
