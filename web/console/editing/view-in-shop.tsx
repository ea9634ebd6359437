import { Button } from '@mantine/core';
import { IconExternalLink } from '@tabler/icons-react';
import { t } from '../../shared/language.js';

export function ViewInShop({ path }: { path: string }) {
  return (
    <Button
      component="a"
      href={path}
      target="_blank"
      size="xs"
      variant="default"
      rightSection={<IconExternalLink size={14} />}
    >
      {t('View in shop', '在商店中查看')}
    </Button>
  );
}
