import { Kbd, TextInput } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import { type FormEvent, useRef } from 'react';
import { useLocation } from 'wouter';
import { t } from '../../shared/language.js';

export function SearchBox() {
  const [, navigate] = useLocation();
  const input = useRef<HTMLInputElement>(null);
  useHotkeys([['/', () => input.current?.select()]]);

  function search(event: FormEvent) {
    event.preventDefault();
    const reference = input.current?.value.trim();
    // It may be a card, so it stays out of the address bar and the browser's list of visits.
    if (reference) navigate('/search', { state: { reference } });
  }

  return (
    <search style={{ flex: 1, maxWidth: 480 }}>
      <form onSubmit={search}>
        <TextInput
          ref={input}
          type="search"
          variant="filled"
          autoComplete="off"
          aria-label={t('Search', '搜索')}
          placeholder={t('Any order number, email or card', '搜索订单号、邮箱或卡密')}
          leftSection={<IconSearch size={16} />}
          rightSection={<Kbd size="xs">/</Kbd>}
          rightSectionProps={{ className: 'mantine-visible-from-md' }}
        />
      </form>
    </search>
  );
}
