import { Button, Group } from '@mantine/core';
import { type Language, language, setLanguage } from './language.js';

/** Offers the languages that are not on show, each named in itself. */
export function LanguageSwitch() {
  const names: Record<Language, string> = {
    'zh-CN': language() === 'en' ? '中文' : '简体',
    'zh-TW': '繁體',
    en: 'English',
  };
  const others = (Object.keys(names) as Language[]).filter((other) => other !== language());

  return (
    <Group gap={0} wrap="nowrap" flex="none">
      {others.map((other) => (
        <Button
          key={other}
          variant="subtle"
          color="gray"
          c="dimmed"
          size="compact-sm"
          px={6}
          lang={other}
          onClick={() => setLanguage(other)}
        >
          {names[other]}
        </Button>
      ))}
    </Group>
  );
}
