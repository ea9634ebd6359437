import { Button } from '@mantine/core';
import { language, setLanguage, t } from './language.js';

export function LanguageSwitch() {
  const other = language() === 'en' ? 'zh-CN' : 'en';
  return (
    <Button variant="subtle" color="gray" size="compact-sm" lang={other} onClick={() => setLanguage(other)}>
      {t('中文', 'English')}
    </Button>
  );
}
