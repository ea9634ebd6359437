import { Anchor, Group, Paper, Stack, Text } from '@mantine/core';
import { IconSpeakerphone } from '@tabler/icons-react';
import { useState } from 'react';
import { localized, t } from '../../shared/language.js';
import type { Reply } from '../api.js';
import { Banners } from './banners.js';
import { Contacts } from './contacts.js';

/** An announcement with more than this would push the goods off a phone's screen, so it starts folded. */
const SHORT = { characters: 160, lines: 4 };

/** What the owner puts above the goods. */
export function Welcome({ storefront: { banners, announcement, contacts } }: { storefront: Reply<'GET /storefront'> }) {
  const news = localized(announcement);
  if (banners.length === 0 && !news) return null;

  return (
    <div className="welcome">
      {banners.length > 0 && <Banners banners={banners} />}
      {news && (
        <Paper component="section" aria-label={t('Announcement', '店铺公告')} p="md">
          <Stack gap="xs" h="100%">
            <Group gap={6} c="var(--accent)">
              <IconSpeakerphone size={18} aria-hidden />
              <Text fw={700}>{t('Announcement', '店铺公告')}</Text>
            </Group>
            <Announcement text={news} />
            <Contacts contacts={contacts} />
          </Stack>
        </Paper>
      )}
    </div>
  );
}

function Announcement({ text }: { text: string }) {
  const [isFolded, setFolded] = useState(text.length > SHORT.characters || text.split('\n').length > SHORT.lines);
  // With its group, the split leaves each link at an odd place.
  const parts = text.split(/(https?:\/\/[!-~]*[\w/])/);

  return (
    <div style={{ flex: 1 }}>
      <Text size="sm" lh={1.65} lineClamp={isFolded ? SHORT.lines : undefined} style={{ whiteSpace: 'pre-line' }}>
        {parts.map((part, index) =>
          index % 2 === 0 ? (
            part
          ) : (
            <Anchor key={index} href={part} target="_blank" rel="noopener noreferrer" inherit>
              {part}
            </Anchor>
          ),
        )}
      </Text>
      {isFolded && (
        <Anchor component="button" size="sm" onClick={() => setFolded(false)}>
          {t('Read all', '展开全文')}
        </Anchor>
      )}
    </div>
  );
}
