import { Button, type ButtonProps, Group, Text } from '@mantine/core';
import { IconCheck, IconCopy } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { t } from '../../shared/language.js';

/** `navigator.clipboard` is missing without TLS, and refuses in some apps' built-in browsers. */
async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const field = Object.assign(document.createElement('textarea'), { value: text, readOnly: true });
    Object.assign(field.style, { position: 'fixed', top: '0', opacity: '0' });
    document.body.append(field);
    field.select();
    const copied = document.execCommand('copy');
    field.remove();
    return copied;
  }
}

export function Copy({ text, label, ...look }: { text: string; label?: string; 'aria-label'?: string } & ButtonProps) {
  const [copied, setCopied] = useState<boolean>();
  const outcome = copied ? t('Copied', '已复制') : t('Copy it by hand', '请手动复制');

  async function copy() {
    setCopied(await copyText(text));
    setTimeout(() => setCopied(undefined), 2000);
  }

  return (
    <Button
      size="xs"
      variant="default"
      style={{ flexShrink: 0 }}
      leftSection={copied ? <IconCheck size={16} /> : <IconCopy size={16} />}
      onClick={copy}
      {...look}
    >
      {copied === undefined ? (label ?? t('Copy', '复制')) : outcome}
    </Button>
  );
}

/** A value that must be passed on exactly. */
export function Copyable({ label, text, children }: { label: string; text: string; children?: ReactNode }) {
  return (
    <Group className="well" wrap="nowrap" gap="sm">
      <div style={{ flex: 1 }}>
        <Text size="xs" c="dimmed">
          {label}
        </Text>
        {children ?? (
          <Text className="exact" size="sm">
            {text}
          </Text>
        )}
      </div>
      <Copy text={text} aria-label={t(`Copy: ${label}`, `复制${label}`)} />
    </Group>
  );
}
